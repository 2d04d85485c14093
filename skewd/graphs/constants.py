"""Every hand-set constant of SkewD-Search that can change a graph, by the part that uses it.

docs/evidence.md says on which data they were chosen. Evidence and penalties are in natural logarithms.
"""


class Penalty:
    """What a model must gain in log evidence to be preferred to a simpler one."""

    EDGE = 2.0  # on top of log d
    SLOPE = (
        3.0  # of the straight model. Being the same for all, it lets equivalent Gaussian graphs tie exactly.
    )
    CURVED_MODEL = 2.0  # for needing more than lines
    TERM = 1.0  # for each term that a curved or a logit model uses
    COPULA = 2.0  # for fitting the normal scores and not the values
    KNOT = 1.5  # of the noise's density
    # For each parent after the first, in a family that is not straight:
    CHANCE = 3.0  # about what the evidence of a curved fit gains or loses by chance
    PER_ROW = 0.002  # the config's least_gain
    # In the screen:
    FEATURES = (
        1.5,
        4.0,
        5.5,
        7.0,
    )  # for a parent's first one, two, three and four: a line, then ever finer curves
    MODERATOR = 3.0  # on top of those, for changing another parent's slope
    COEFFICIENT = 0.8  # for each further one, where a nominal column brings many


class Search:
    """The climb over orders."""

    MAX_ROWS = 20_000
    RUN = 500  # neighbouring rows that stay together when a larger table of dependent ones is sampled
    SCREEN_STARTS = 2
    MAX_SWEEPS = 12
    MODERATED = 3  # the strongest parents, for whose slopes the score tests seek a moderator
    TRIES = 2  # parents to try adding, and to try dropping, at each step
    SUPPORT_SLACK = (
        4.0  # by how much a parent's quick estimate may exceed the penalty, and dropping it be tried
    )
    LEAST_IMPROVEMENT = 1e-3
    # A node's walk ends once it has lost this much, per row and in edges. That saves a quarter of the fits.
    HOPELESS_PER_ROW = 0.05
    HOPELESS_EDGES = 4
    # A family's cost grows with the square of its parents. Those beyond a few are charged, times the rows, and
    # once a budget is spent the search gives no family more than these few.
    FEW_PARENTS = 5
    BUDGET = 5e7
    SCREEN_BUDGET = 2e7  # in which the columns take the place of the rows
    STAND_IN_GAIN = 0.5  # per row, as for a correlation of 0.8


class Dependent:
    """What an edge must gain where rows depend on each other."""

    USUAL_GAIN = 10.0  # that the terms of a curved fit take up, beside the edge penalty
    PARAMETERS = 8.0  # independent rows that a curved fit uses up
    LEAST_WORTH = 0.1  # in rows, which keeps the surcharge finite
    CONFIRMING_GAIN = 6.0  # on top of log d, in a regression between innovations
    CLIP = 5.0  # of an innovation, in standard deviations
    # The partial correlation with the past that fixed effects can cause, times the rows for each of them:
    NICKELL = 1.5


class Review:
    """When the flexible model judges a direction, and how finely."""

    # The search's own models can be this far out: per row, or where noise is slight, as a share of an edge's gain.
    CLOSE_PER_ROW = 0.1
    CLOSE_SHARE = 0.25
    MAX_PARENTS = 3  # with more, its lack of interactions outweighs its finer fit
    FEWEST_ROWS = 100
    LEVEL_ROWS = 2_000  # on which few levels are judged against a measurement
    HALF_MARGIN = 5.0  # that an edge must keep in a half of the rows
    DENSE = 0.5  # the share of linked pairs around an edge, from which a missing link may be an accident
    # Intervals between knots at 1,000 rows, and regions with a smoothness of their own:
    LOCATION = (16, 4)
    SCALE = (6, 2)
    LINK = (10, 2)


class Node:
    """What all models of a node share."""

    FEWEST_ROWS = 12
    ROWS_PER_SLOPE = 3
    INTERVALS_AT_1000_ROWS = 12  # of a parent's spline
    SPREAD_FEATURES = 4  # of each parent, in the scale
    FEATURES_BESIDE_BACKGROUND = 8  # of each parent, where fixed effects are taken from the effect alone
    PRODUCTS = 15  # the pairs of parents that may act together: all those of six parents
    CROSSED_CONTRASTS = 3  # of each of two categories, in their product
    NOISE_KNOTS = (4, 10, 24)  # the counts that are tried for the noise's density
    # Prior variances:
    START_SIZE = 0.1  # of a term
    SIZE_RANGE = (1e-9, 1e4)
    INTERCEPT_VARIANCE = 100.0
    # The score tests of a straight model:
    TESTED_FEATURES = 4  # of each parent, for a curve and for a change of spread
    CRITICAL_VALUE = 2.5  # in standard deviations of χ²
    PRODUCT_LEVEL = 0.001


class Curved:
    ROUNDS = 2
    SCALE_STEPS = 2  # in each round; they cost far less than the location's one
    LINK_DEGREE = 6
    LINK_QUANTILES = 50
    FREEDOM = 8.0  # of the Student's t that the fit assumes, so that outliers cannot steer it
    START_WEIGHT = 4.0  # as if the noise had half the spread of y


class Logit:
    ROUNDS = 7
    POOLING = 0.05  # the weight of all rows in the shares of the levels in a group or at a time
    TOLERANCE = 1.0  # in log evidence
    CURVE_FEATURES = 4
    ORDERED_CONTRASTS = 6
    SHAPE_CONTRASTS = 3  # those after the trend, on which parents act too


class Hidden:
    """When the fitted graph is said to fail its assumptions."""

    THICKET = 4.5  # edges within a row, per column. Several hidden causes leave so many.
    # One hidden cause:
    FEWEST_COLUMNS = 4  # that it acts on. With three, it fits any correlations.
    ROUNDS = 25
    LEAST_START_VARIANCE = 0.1
    NEEDLESS_SHARE = 0.2  # of the edges. In a dense curved graph it replaces a few by chance.
    NEARLY_SEEN = 0.9  # the share of its variance that one column explains
    # Dependent noise, as the sum of the squared correlations between Hermite polynomials of two columns' noise:
    DEGREE = 3
    CLIP = 5.0
    CRITICAL_VALUE = 40.0  # which χ² with nine degrees of freedom exceeds with probability 10⁻⁵
    LEAST_DEPENDENCE = 0.005  # on top of that, as no model is exact
    FEWEST_ENTANGLED = 4
