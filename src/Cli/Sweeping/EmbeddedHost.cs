using GridCV.Client;
using GridCV.Embedded;

namespace GridCV.Cli;

/// <summary>A silo in this process, with its store in a folder that no other sweep may use meanwhile.</summary>
internal sealed class EmbeddedHost : JobHost
{
    private const string StoreFiles = "store.*";

    private readonly string _folder;
    private readonly string[] _filesBefore;
    private readonly EmbeddedJobClient _silo;

    public EmbeddedHost(string folder, int? threads)
    {
        _folder = folder;
        _filesBefore = Directory.Exists(folder) ? Directory.GetFiles(folder, StoreFiles) : [];
        _silo = EmbeddedJobClient.Start(folder, threads);
    }

    protected override Task<JobClient> Client => Task.FromResult<JobClient>(_silo);

    public override async ValueTask DisposeAsync()
    {
        await _silo.DisposeAsync();

        // The silo started before the input was known to be bad. A store that it made for nothing is removed.
        if (!Accepted && !_filesBefore.Contains(Path.Combine(_folder, EmbeddedSilo.StoreFile)))
        {
            foreach (var file in Directory.GetFiles(_folder, StoreFiles).Except(_filesBefore))
            {
                File.Delete(file);
            }
        }
    }

    protected override string AdviceAfterInterruption(string id) => "Finished cells are kept: run the same command to resume.";
}
