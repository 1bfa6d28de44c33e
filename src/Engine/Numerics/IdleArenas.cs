namespace GridCV.Engine.Numerics;

/// <summary>
/// The <see cref="Scratch"/> arenas that no thread is using, so that there are only as many as run at once. The
/// references are weak, so that an idle process can free them.
/// </summary>
internal static class IdleArenas
{
    private static readonly Stack<WeakReference<Scratch>> Others = new();

    /// <summary>At most one arena for each core, whether idle or not. They are taken before the others.</summary>
    private static readonly HashSet<Scratch> Retained = new(Environment.ProcessorCount);
    private static readonly Stack<Scratch> IdleRetained = new(Environment.ProcessorCount);
    private static readonly Lock Gate = new();
    private static int _retainers;

    /// <summary>
    /// Keeps arenas until <see cref="Release"/>. A collection between two cells would otherwise free them, and the
    /// next cell would allocate them again.
    /// </summary>
    public static void Retain()
    {
        lock (Gate)
        {
            _retainers++;
        }
    }

    public static void Release()
    {
        lock (Gate)
        {
            if (--_retainers > 0)
            {
                return;
            }

            Retained.Clear();
            while (IdleRetained.TryPop(out var arena))
            {
                Others.Push(arena.WeakSelf);
            }
        }
    }

    public static Scratch? Take()
    {
        lock (Gate)
        {
            IdleRetained.TryPop(out var arena);
            while (arena is null && Others.TryPop(out var other))
            {
                other.TryGetTarget(out arena);
            }

            return arena;
        }
    }

    public static void Return(Scratch arena)
    {
        lock (Gate)
        {
            if (_retainers > 0 && (Retained.Count < Environment.ProcessorCount || Retained.Contains(arena)))
            {
                Retained.Add(arena);
                IdleRetained.Push(arena);
            }
            else
            {
                Others.Push(arena.WeakSelf);
            }
        }
    }
}
