"""How a benchmark states a result against its target."""


def report(claim: str, value: float, at_most: float) -> bool:
    """Print a line of Markdown, and return whether the target is met."""
    print(f"- {claim}: {value:.3g} (at most {at_most}){'' if value <= at_most else ', MISSED'}")
    return value <= at_most
