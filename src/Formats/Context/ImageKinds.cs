using GridCV.Engine;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Context;

/// <summary>
/// Keeps a camera's temperatures and JPEG pictures apart, in one dataset and for one model. Thread-safe.
/// </summary>
internal sealed class ImageKinds
{
    private readonly Lock _gate = new();
    private string? _withTemperatures;
    private string? _withPicture;

    public bool HasTemperatures => _withTemperatures is not null;

    public void AddTemperatures(InputFile file) => KeepFirst(ref _withTemperatures, file);

    public void AddPicture(InputFile file) => KeepFirst(ref _withPicture, file);

    /// <summary>Refuses a mixture, and an emissivity that was given for nothing.</summary>
    public void Check(ReadOptions options)
    {
        var training = options.Training;
        var other = _withTemperatures is not null ? $"{_withTemperatures} gives temperatures"
            : training?[MetadataKeys.Temperatures] is not null ? "the model was trained on temperatures"
            : null;
        if (_withPicture is not null && other is not null)
        {
            throw new InputException($"{_withPicture} gives only a picture, but {other}. " + (options.Picture
                ? $"Leave out {ReadKeys.Picture}."
                : "Use the camera's radiometric file, or move this one away."));
        }

        if (_withTemperatures is not null && options.Picture)
        {
            throw new InputException(
                $"{_withTemperatures} holds temperatures and no picture, but "
                + (training?[MetadataKeys.Picture] is null
                    ? $"{ReadKeys.Picture} was given. Leave it out."
                    : "the model was trained on pictures. Give it the JPEG files, or sweep again on temperatures."));
        }

        if (_withTemperatures is null && options.Emissivity is { } given
            && given != training?.Number(MetadataKeys.Emissivity))
        {
            throw new InputException(
                $"{ReadKeys.Emissivity} is for the counts in FLIR's radiometric files, and none were read. Leave it "
                + "out, and set the emissivity in the program that exports the temperatures.");
        }
    }

    /// <summary>The first file in natural order is kept, so that no message depends on the threads' timing.</summary>
    private void KeepFirst(ref string? path, InputFile file)
    {
        lock (_gate)
        {
            path = path is null || NaturalOrder.Instance.Compare(file.Path, path) < 0 ? file.Path : path;
        }
    }
}
