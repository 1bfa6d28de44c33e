using System.Text.Json;
using GridCV.Cli;

// Runs one gridcv command after another, so that the tests do not pay for compiling gridcv every time. Each line of
// input is a JSON array: the working folder, and then the arguments. After a command, both streams get a NUL, its exit
// status and a line break.
while (Console.ReadLine() is { } line)
{
    var words = JsonSerializer.Deserialize<string[]>(line)!;
    Environment.CurrentDirectory = words[0];
    var status = CommandRunner.Run(words[1..]);
    Environment.CurrentDirectory = AppContext.BaseDirectory;
    Console.Out.Write($"\0{status}\n");
    Console.Error.Write($"\0{status}\n");
}
