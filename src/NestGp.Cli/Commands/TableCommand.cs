using System.CommandLine;
using NestGp.Cli.Arguments;
using NestGp.Cli.Output;

namespace NestGp.Cli.Commands;

internal sealed class TableCommand : ToolCommand
{
    private readonly Argument<string> _file;
    private readonly TableArguments _table;

    public TableCommand()
        : base("table", "Print as CSV the rows and columns that fit would read from a file.")
    {
        _file = this.Positional("FILE", "A table, or - for standard input.");
        _table = new TableArguments(this);
    }

    public override IReadOnlyList<string> Examples => ["table bao.csv", "table bao.csv --y 3 --error none"];

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        Table table = TableArguments.Read(parsed.GetRequiredValue(_file), _table.Options(parsed), terminal);
        string?[] names = [.. table.XNames, table.YName, table.ErrorName];
        DataCsv.Write(terminal, names, table.X.Span, table.Y.Span, table.Error.Span, table);
        terminal.Warn(table.Warnings);
        terminal.Error.WriteLine(table);
    }
}
