"""A picture of a run."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_history(result: Any, ax: "Axes | None" = None) -> "Axes":
    """Plot how far f was above its final value, against the evaluations spent.

    The vertical axis is logarithmic, so fast convergence shows as a curve that bends downwards.

    Parameters
    ----------
    result : scipy.optimize.OptimizeResult
        What :func:`minimize` returned with ``history=True``.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on; by default those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    ValueError
        If the result has no history.

    Examples
    --------
    >>> import mifflin
    >>> from matplotlib.figure import Figure
    >>> from scipy.optimize import rosen
    >>> result = mifflin.minimize(rosen, [-1.2, 1], history=True)
    >>> ax = mifflin.plot_history(result, Figure().subplots())
    >>> ax.get_xlabel(), ax.get_yscale()
    ('evaluations of f', 'log')
    """
    if "history" not in result:
        raise ValueError("the result has no history: call minimize with history=True")
    if ax is None:
        import matplotlib.pyplot as plt

        _, ax = plt.subplots(layout="constrained")
    # The final value itself has no place on a logarithmic scale.
    records = [record for record in result.history if record.fun > result.fun]
    excess = [record.fun - result.fun for record in records]
    ax.plot([record.nfev for record in records], excess, marker=".")
    ax.set_yscale("log" if records else "linear")
    ax.set_xlim(0, result.nfev)
    ax.set(xlabel="evaluations of f", ylabel="f − final f", title=f"final f = {result.fun:.10g}")
    return ax
