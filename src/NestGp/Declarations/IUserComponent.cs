namespace NestGp;

/// <summary>
/// A kernel or a mean of your own: implement <see cref="IUserKernel"/> or <see cref="IUserMean"/>. Model strings
/// then use it by its name, like any family. It is called from several threads at once, and an exception that it
/// throws ends the fit and comes back to the caller.
/// </summary>
public interface IUserComponent
{
    /// <summary>Its name in model strings: letters, digits and underscores.</summary>
    string Name { get; }

    /// <summary>Its parameters, in the order in which it receives them.</summary>
    IReadOnlyList<UserParameter> Parameters { get; }
}

/// <summary>A stationary kernel of your own.</summary>
public interface IUserKernel : IUserComponent
{
    /// <summary>Computes the covariance at each lag. NaN rejects the parameters.</summary>
    /// <param name="parameters">The value of each parameter, fixed or free.</param>
    /// <param name="lags">Distances |x − x′|.</param>
    /// <param name="result">Receives one covariance for each lag.</param>
    void Evaluate(ReadOnlySpan<double> parameters, ReadOnlySpan<double> lags, Span<double> result);
}

/// <summary>A mean function of your own.</summary>
public interface IUserMean : IUserComponent
{
    /// <summary>Computes the mean at each place. NaN rejects the parameters.</summary>
    /// <param name="parameters">The value of each parameter, fixed or free.</param>
    /// <param name="x">The places, in any order; in several dimensions, one row of coordinates after another.</param>
    /// <param name="result">Receives one value for each place.</param>
    void Evaluate(ReadOnlySpan<double> parameters, ReadOnlySpan<double> x, Span<double> result);
}

/// <summary>A parameter of a user's component. One called <c>period</c> is searched for narrow peaks.</summary>
/// <param name="Name">Its name in model strings: letters, digits and underscores.</param>
/// <param name="Prior">Its prior or fixed value where a model string leaves it out; null if it must be given.</param>
public sealed record UserParameter(string Name, Prior? Prior = null);
