using System.CommandLine;
using Hpi.Core;
using Hpi.Formats;

namespace Hpi.Cli.Output;

/// <summary>
/// One run of a command, with the files that it reads and the folders that it writes to. Those take its files only once it has ended.
/// </summary>
internal sealed class Invocation(Terminal terminal) : InvocationConfiguration, IDisposable
{
    /// <summary>The path that stands for standard input.</summary>
    public const string StandardInput = "-";

    private string? piped;

    public Terminal Terminal => terminal;

    public List<OutputFolder> Folders { get; } = [];

    public OutputFolder Folder(string path)
    {
        InputException.Unless(path != StandardInput, "bad-setting", "--out names a folder, and - is none.", "To print, leave it out.");
        Folders.Add(OutputFolder.Staged(path));
        return Folders[^1];
    }

    /// <summary>The files at some paths. Messages name those of a folder by their paths within it.</summary>
    public IReadOnlyList<InputFile> Files(IReadOnlyCollection<string> paths)
    {
        if (paths.Where(Directory.Exists).ToList() is [var folder])
        {
            terminal.LeaveOut(Path.EndsInDirectorySeparator(folder) ? folder : folder + Path.DirectorySeparatorChar);
        }

        var files = InputFile.At(paths.Where(path => path != StandardInput));
        return paths.Contains(StandardInput) ? [.. files, Piped()] : files;
    }

    public void Dispose()
    {
        Folders.ForEach(folder => folder.Discard());
        if (piped is not null)
        {
            File.Delete(piped);
        }
    }

    /// <summary>A reader may go through its file more than once, so what is piped is kept in a temporary one.</summary>
    private InputFile Piped()
    {
        if (piped is null)
        {
            using var input = terminal.OpenInput?.Invoke() ?? throw new InputException(
                "missing-file", "- stands for standard input, and nothing is piped to it.", "Pipe a file in, or name it.");
            using var copy = File.OpenWrite(piped = Path.GetTempFileName());
            input.CopyTo(copy);
        }

        return InputFile.OnDisk(piped) with { Name = "standard input" };
    }
}
