using GridCV.Client.Jobs;
using GridCV.Embedded;
using GridCV.Workflows.Events;

namespace GridCV.Workflows.Sweeping;

/// <summary>A silo in this process, with its store in a folder that no other sweep may use meanwhile.</summary>
internal sealed class EmbeddedHost : JobHost
{
    private const string StoreFiles = "store.*";

    private readonly string _folder;
    private readonly string[] _filesBefore;
    private readonly EmbeddedJobClient _client;
    private bool _used;

    public EmbeddedHost(string folder, int? threads, WorkflowContext context)
        : base(context)
    {
        _folder = folder;
        _filesBefore = Directory.Exists(folder) ? Directory.GetFiles(folder, StoreFiles) : [];
        _client = EmbeddedJobClient.Start(folder, threads);
    }

    public override async ValueTask DisposeAsync()
    {
        await _client.DisposeAsync().ConfigureAwait(false);

        // The silo starts before the input is checked. If the input was refused, the new, empty store is removed.
        if (!_used && !_filesBefore.Contains(Path.Combine(_folder, EmbeddedSilo.StoreFile)))
        {
            foreach (var file in Directory.GetFiles(_folder, StoreFiles).Except(_filesBefore))
            {
                File.Delete(file);
            }
        }
    }

    protected override Task<JobClient> GetClientAsync()
    {
        _used = true;
        return Task.FromResult<JobClient>(_client);
    }
}
