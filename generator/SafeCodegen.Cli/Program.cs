using System.Text;
using SafeCodegen.Cli;
using SafeCodegen.Cli.Output;

// Names from a spec may be in any script.
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
return Tool.Run(args, new Terminal(Console.Out, Console.Error, showsProgress: !Console.IsErrorRedirected));
