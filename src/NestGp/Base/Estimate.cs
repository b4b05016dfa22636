namespace NestGp;

/// <summary>A number computed by sampling, with the scatter that it would show from seed to seed.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="Error">Its standard error.</param>
public readonly record struct Estimate(double Value, double Error)
{
    /// <summary>Writes "value ± error", rounded to two significant digits of the error.</summary>
    public override string ToString()
    {
        double scale = Math.Max(Math.Abs(Value), Error);
        if (!(Error > 0) || !double.IsFinite(scale))
        {
            return FormattableString.Invariant($"{Value:G6} ± {Error:G2}");
        }

        int exponent = scale is < 1e-4 or >= 1e7 ? (int)Math.Floor(Math.Log10(scale)) : 0;
        double unit = Math.Pow(10, exponent);
        string format = "F" + Math.Clamp(1 - (int)Math.Floor(Math.Log10(Error / unit)), 0, 9);
        var culture = System.Globalization.CultureInfo.InvariantCulture;
        string text = $"{(Value / unit).ToString(format, culture)} ± {(Error / unit).ToString(format, culture)}";
        return exponent == 0 ? text : string.Create(culture, $"({text})e{exponent}");
    }
}
