using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;

namespace GridCV.Formats.Hdf5;

/// <summary>Lists the members of HDF5 groups, and follows links to other places and other files.</summary>
internal sealed class Hdf5Links(ArrayFile arrays, ReadContext context)
{
    /// <summary>The most soft and external links on the way to one object, as in the HDF5 library.</summary>
    private const int MaxHops = 16;

    private readonly Dictionary<string, Hdf5File> _files = [];
    private readonly Dictionary<(Hdf5File, long), List<Link>> _groups = [];

    public Hdf5Object RootOf(InputFile input)
    {
        if (!_files.TryGetValue(input.Path, out var file))
        {
            file = arrays.KeepOpen(new Hdf5File(input));
            _files[input.Path] = file;
        }

        return new Hdf5Object(file, file.RootAddress);
    }

    /// <summary>A group's members. One whose link leads nowhere is null.</summary>
    public List<(string Name, Hdf5Object? Target)> MembersOf(Hdf5Object group) =>
        LinksOf(group).ConvertAll(link =>
        {
            var hops = 0;
            return (link.Name, Follow(link, group, ref hops));
        });

    /// <summary>The object at a path in the file of this name, where "." is the owner's own file.</summary>
    public Hdf5Object? Find(Hdf5Object owner, string fileName, string path)
    {
        var hops = 0;
        return Follow(new Link("", Hdf5Bytes.Undefined, path, fileName), owner, ref hops);
    }

    /// <summary>A file that another names. See <see cref="InputFiles.Beside"/>.</summary>
    public InputFile? Beside(Hdf5File file, string name) => context.Files.Beside(file.Input, name);

    private static Link ReadLink(Hdf5Bytes message)
    {
        const int Hard = 0;
        const int Soft = 1;
        var flags = message.Skip(1).Byte();
        var kind = (flags & 8) == 0 ? Hard : message.Byte();
        message.Skip(((flags & 4) == 0 ? 0 : 8) + ((flags & 0x10) == 0 ? 0 : 1));
        var name = message.Text(message.Number(1 << (flags & 3)));
        if (kind == Hard)
        {
            return new Link(name, message.Address());
        }

        var target = message.Part(message.Short());
        var fileName = kind == Soft ? null : target.Skip(1).Text();
        return new Link(name, Hdf5Bytes.Undefined, target.Text(), fileName);
    }

    /// <summary>The older form of a group: a B-tree over nodes of entries, whose names are in a local heap.</summary>
    private IEnumerable<Link> ReadSymbolTable(Hdf5Bytes message)
    {
        const int SoftLink = 2;
        var file = message.File;
        var nodes = BTrees.Version1(file, message.Address(), file.LengthSize);
        var names = file.LocalHeap(message.Address());
        var entrySize = file.LengthSize + file.AddressSize + 24;
        foreach (var address in nodes.Select(node => node.Skip(file.LengthSize).Address()))
        {
            var count = file.Read(address, 8, "SNOD").Skip(2).Short();
            var entries = file.Read(address + 8, count * entrySize);
            while (entries.Left > 0)
            {
                arrays.CountItem(depth: 1);
                var entry = entries.Part(entrySize);
                var link = new Link(TextAt(entry.Length()), entry.Address());
                yield return entry.Number(4) == SoftLink ? link with { Path = TextAt(entry.Skip(4).Number(4)) } : link;
            }
        }

        string TextAt(long offset) => names.Restarted().Skip(offset).Text();
    }

    private List<Link> LinksOf(Hdf5Object group)
    {
        if (!_groups.TryGetValue((group.File, group.Address), out var links))
        {
            links = group.Find(Hdf5Message.SymbolTable) is { } table
                ? [.. ReadSymbolTable(table)]
                : [.. group.AllWithHeap(Hdf5Message.Link).Select(ReadLink)];
            _groups[(group.File, group.Address)] = links;
        }

        return links;
    }

    private Hdf5Object? Follow(Link link, Hdf5Object group, ref int hops)
    {
        if (link.Path is null)
        {
            return new Hdf5Object(group.File, link.Address);
        }

        var place = ++hops > MaxHops ? null : link.FileName switch
        {
            null when !link.Path.StartsWith('/') => group,
            null or "." => RootOf(group.File.Input),
            var name => Beside(group.File, name) is { } other ? RootOf(other) : null,
        };
        foreach (var step in link.Path.Split('/').Where(step => step is not ("" or ".")))
        {
            place = place is not null && LinksOf(place).Find(member => member.Name == step) is { } next
                ? Follow(next, place, ref hops)
                : null;
        }

        return place;
    }

    /// <summary>A hard link has an address, a soft one a path, and an external one a path and a file.</summary>
    private sealed record Link(string Name, long Address, string? Path = null, string? FileName = null);
}
