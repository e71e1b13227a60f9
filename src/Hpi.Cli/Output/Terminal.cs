using Hpi.Core;

namespace Hpi.Cli.Output;

/// <summary>What a command sees of the world. Results go to <see cref="Out"/>; progress and notices go to standard error.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error, TimeProvider clock)
{
    private const string ClearLine = "\r\e[K";
    private readonly Lock gate = new();
    private readonly List<string> prefixes = [];
    private int doubts;

    public TextWriter Out { get; set; } = output;

    /// <summary>The bytes behind <see cref="Out"/>, where they go to a file or a pipe.</summary>
    public Stream? Pipe { get; init; }

    /// <summary>Null where standard input is a keyboard.</summary>
    public Func<Stream>? OpenInput { get; init; }

    public TextWriter Error => error;

    public TimeProvider Clock => clock;

    public DateOnly Today => DateOnly.FromDateTime(clock.GetLocalNow().DateTime);

    /// <summary>Whether a person is watching standard error. Progress is shown only then.</summary>
    public bool IsInteractive { get; init; }

    /// <summary>Cancelled when the user asks the command to stop.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Whether only warnings and errors are shown.</summary>
    public bool IsQuiet { get; set; }

    /// <summary>Whether a doubt about an index fails the command.</summary>
    public bool IsStrict { get; set; }

    /// <summary>Spells a setting as the running command takes it.</summary>
    public Func<Keyword, string> Wording { get; set; } = keyword => keyword.OnCommandLine();

    /// <summary>How many doubts have been raised, whether or not each was shown.</summary>
    public int Doubts => doubts;

    /// <summary>Has notices name the files of a folder without it.</summary>
    public void LeaveOut(string folder) => prefixes.Add(folder);

    public void Notice(Notice notice) => Notices([notice], "");

    /// <summary>Says what was done.</summary>
    public void Notice(string information) => Notices([information], "");

    /// <summary>
    /// Shows texts and notices, the warnings last, and each only once. Where there are too many, the gravest are shown, so that a run of
    /// thousands of markets does not bury its summary.
    /// </summary>
    public void Notices(IEnumerable<object> notices, string whereAllAre, int most = 25)
    {
        var all = notices.Select(Coded).Distinct().ToList();
        Interlocked.Add(ref doubts, all.Count(notice => notice.Level == NoticeLevel.Doubt));
        all.RemoveAll(notice => notice.Level < (IsQuiet ? NoticeLevel.Warning : NoticeLevel.Information));
        var shown = all.Count <= most ? all : all.OrderByDescending(notice => notice.Level).Take(most);
        foreach (var notice in shown.OrderBy(notice => notice.Level >= NoticeLevel.Warning))
        {
            string mark = IsStrict && notice.Level == NoticeLevel.Doubt ? $" [doubt: {notice.Code}]" : "";
            Fault(notice.Level >= NoticeLevel.Warning ? $"Warning: {notice.Text}{mark}" : notice.Text);
        }

        if (all.Count > most)
        {
            Fault($"… and {all.Count - most:N0} more; {whereAllAre}.");
        }
    }

    /// <summary>Says why something failed, which is never kept quiet.</summary>
    public void Fault(string message) =>
        Write((IsInteractive ? ClearLine : "") + string.Join('\n', message.Split('\n').Select(Printable)) + "\n");

    /// <summary>Shows what is under way, on a line that the next message replaces.</summary>
    public void Progress(string message)
    {
        if (IsInteractive && !IsQuiet)
        {
            Write(ClearLine + Printable(message.Length > 76 ? message[..75] + "…" : message));
        }
    }

    /// <summary>Users' files may hold control characters, which a terminal would obey.</summary>
    public static string Printable(string line) => string.Concat(line.Select(c => char.IsControl(c) ? ' ' : c));

    private CodedNotice Coded(object notice) => notice switch
    {
        CodedNotice coded => coded,
        Notice own => CodedNotice.Of(own) with { Text = Shortened(own.Text().In(Wording)) },
        _ => new CodedNotice("", NoticeLevel.Information, null, $"{notice}"),
    };

    /// <summary>Only the name that a notice starts with is shortened, since a remedy may be a command to copy.</summary>
    private string Shortened(string text) =>
        prefixes.Find(folder => text.StartsWith(folder, StringComparison.Ordinal)) is { } prefix ? text[prefix.Length..] : text;

    private void Write(string text)
    {
        lock (gate)
        {
            error.Write(text);
        }
    }
}
