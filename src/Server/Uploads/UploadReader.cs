using System.Buffers;
using System.Text;
using GridCV.Embedded.Disk;
using GridCV.Engine;
using GridCV.Formats;
using GridCV.Formats.Messages;
using GridCV.Server.Http;
using GridCV.Server.Settings;
using GridCV.Workflows.Options;
using Microsoft.AspNetCore.Http;

namespace GridCV.Server.Uploads;

/// <summary>Streams one request's form into a folder.</summary>
/// <param name="form">The fields that it may have.</param>
/// <param name="folder">An empty folder.</param>
/// <param name="limits">The server's limits.</param>
/// <param name="reserve">Is told of each number of bytes before they are written, and may refuse them.</param>
internal sealed class UploadReader(UploadForm form, string folder, ServerLimits limits, Action<int> reserve)
{
    private const int MaxTextBytes = 64 << 10;

    private readonly HashSet<OptionDefinition> _fileFields = [];
    private IReadOnlyList<GivenOption>? _options;
    private GivenOption? _lastFrame;
    private int _files;

    public async Task<Upload> ReadAsync(MultipartBody body)
    {
        while (await body.NextAsync() is { } part)
        {
            if (part.Field == UploadForm.OptionsField)
            {
                _options = _options is null
                    ? form.ParseOptions(await ReadTextAsync(body, part))
                    : throw GivenTwice(part.Field);
            }
            else if (part.FileName is null)
            {
                ReadKeyword(form.FileField(part.Field), await ReadTextAsync(body, part));
            }
            else
            {
                await SaveAsync(body, part, form.FileField(part.Field));
            }
        }

        if (!_fileFields.Contains(UploadForm.Data))
        {
            throw new InputException("The upload has no field \"data\". Send one, as `curl -F data=@fleet.csv` does.");
        }

        List<GivenOption> given =
        [
            .. form.Files.Where(_fileFields.Contains)
                .Select(field =>
                    new GivenOption(field, UploadPaths.ContentOf(folder, field.Key.Name, _fileFields.Count > 1))),
            .. _lastFrame is null ? [] : new[] { _lastFrame },
            .. _options ?? [],
        ];
        return given.CountBy(one => one.Option.Key.Name).FirstOrDefault(count => count.Value > 1).Key is { } repeated
            ? throw GivenTwice(repeated)
            : new Upload(form, folder, given);
    }

    private static InputException GivenTwice(string field) => new($"\"{field}\" is given twice. Send it once.");

    private static async Task<string> ReadTextAsync(MultipartBody body, FormPart part)
    {
        var bytes = new ArrayBufferWriter<byte>();
        await body.CopyAsync(part, piece =>
        {
            bytes.Write(piece);
            if (bytes.WrittenCount > MaxTextBytes)
            {
                throw RequestException.TooLarge(
                    $"The text of {Words.Quote(part.Field)} may take {MaxTextBytes >> 10} kB. A file "
                    + "needs a file name.");
            }
        });
        return Encoding.UTF8.GetString(bytes.WrittenSpan).TrimStart('\uFEFF');
    }

    /// <summary>Text in a file's field would be a path on the server, unless it is the one keyword.</summary>
    private void ReadKeyword(OptionDefinition field, string text)
    {
        var name = field.Key.Name;
        if (field != UploadForm.Lives || text != DatasetReader.LastFrame)
        {
            throw new InputException(
                $"\"{name}\" must be a file, not a path or other text. Send it as `curl -F {name}=@FILE` does.");
        }

        _lastFrame = _lastFrame is null ? new GivenOption(field, text) : throw GivenTwice(name);
    }

    private async Task SaveAsync(MultipartBody body, FormPart part, OptionDefinition field)
    {
        if (!_fileFields.Add(field) && field != UploadForm.Data)
        {
            throw GivenTwice(part.Field);
        }

        _files++;
        if (_files > limits.Files)
        {
            throw RequestException.TooLarge(
                $"An upload may have {Words.GroupedCount(limits.Files, "file")}. Send the folder as a zip, or start "
                + $"the server with a higher {ServerKeys.MaxFiles}.");
        }

        try
        {
            var path = UploadPaths.Place(Path.Join(folder, field.Key.Name), part.FileName!);
            using var file = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
            await body.CopyAsync(part, piece =>
            {
                reserve(piece.Length);
                file.Write(piece);
            });
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException
            && !DiskSpace.IsExhausted(fault))
        {
            throw new RequestException(
                StatusCodes.Status507InsufficientStorage,
                $"The server cannot store the upload. Check the space and the permissions of its {ServerKeys.Data}.");
        }
    }
}
