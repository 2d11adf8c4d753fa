"""The solver's tuned constants. They change how soon an answer comes, and never whether it is true.

*Work* is counted in units of about a microsecond, so that a search takes the same steps on every
machine. Each group names the benchmarks that it answers to: `python -m benchmarks NAME` runs one.
Limits on memory, and the lengths of the slices between looks at the clock, stay with their code.
"""

# The start. Tuned on the workloads of `exact`, up to a million leaves.
FEW_POINTS, MANY_POINTS = 300, 1200  # longest branches whose diagrams are compared
HUGE_TREES = 500_000  # leaves, from which the search is so slow that many points pay
FEW_ESSENTIAL = 16  # leaves, below which solving is quicker than matching by position
POSITION_SECONDS_A_LEAF, BOTTLENECK_SECONDS_A_LEAF = 1.5e-6, 1e-5  # about what those take

# The index. Tuned on the same.
WIDE_RANGE, NARROW_RANGE = 1.5, 1.1  # it serves from ε / ratio to ε * ratio
LARGE_INDEX = 10_000  # leaves, from which it takes the narrow range if that saves many
SMALL_INDEX = 300  # up to here, leaving leaves out saves less than it costs
SPARE_LEAVES = 30_000  # of each tree, in an index that is not complete

# Choosing ε. Tuned on the images and clouds of `real`, and the noisy workloads of `exact`.
NARROW, MODERATE, WIDE = 1.03, 1.1, 1.3  # ratios of the upper end to the lower
MOST_FAILURES = 3  # in one descent
LEAVES_A_STEP = 12_000  # that may become essential in one step down
REBUILD_SHARES = 0.5, 0.25, 0.1  # of the way down the interval
RELAXATION, LEAST_RELAXATION = 0.35, 0.005  # of ε, after a search that came close

# The budgets of a probe. Tuned on the same.
BUDGET_SHARE = 1 / 24  # of all the work so far, so that no one ε can take all the time
LEAST_BUDGET = 3000
BUDGET_A_LEAF, MANY_ESSENTIAL = 30, 3000  # for each essential leaf, up to so many
CORE_BUDGETS, LEAST_CORE_BUDGET = 4, 300_000
TABLE_BUDGETS = 6  # a cell of the tables takes about one unit of work in each round
FEW_UNCOVERED, FAR_OFF = 16, 100  # leaves that a search left uncovered
POSITION_FITS = 0.8  # if it covers this share of the essential leaves

# The local search. Tuned on the same.
SAMPLE_SIZE = 3  # evicted leaves, of which the heaviest goes next
UNTRIED_SHARE = 0.5  # of the steps, while there are leaves that have had no turn
SCAN_SIZE = 800  # candidates, and as many again for each time that the leaf had to evict
WEIGHT_GROWTH = 1.15  # of a leaf that had to evict others
WEIGHT_FADING = 0.99  # every 100 steps, weights are raised to this power
TABU_STEPS = 30  # for which an evicted pair may not return
EVICTION_PENALTY = 0.3  # the lasting price of a pair for each time that it was evicted
NOISE = 0.2  # in prices, times the logarithm of the weight
# Traits find partners where nothing else does, but mislead where all heights have shifted.
LIKENESS, LIKENESS_FROM_NOTHING = 0.02, 0.2  # the price of a difference of ε in traits
GROWTH_SHARE = 1 / 7  # of each height of growth in that, beside the birth and the death

# Refuting by neighbourhoods and by counting. Tuned on the same.
ELDERS = 2  # neighbours in every test: the branch that a leaf ends on, and that one's
TIERS = 5  # of persistence, from each of which a test takes neighbours
PARTNER_NEIGHBOURS = 3  # in the test of a partner; up to 8 times as many for a leaf in trouble
TEST_ROUNDS = (8, 8), (64, 4), (256, 2)  # the neighbours, and the survivors that clear a suspect
LEAST_GAIN = 0.04  # of the pairs, for one round of the tables to earn another

# Cores. Tuned on the same.
FIRST_CORE = 8  # leaves
FEW_PAIRS, CORE_GROWTH = 1200, 0.4  # up to so many pairs a core doubles, then it grows by a share
MANY_CHOICES = 200  # beyond which the partners of a leaf that may join are not counted
CORE_NEIGHBOURS = 8  # in the test that a pair must pass to enter a model
CORE_WEIGHT = 300  # keeps a core's pairs in place, so that the search shows what they leave out

# Tight packings. Tuned on the white noise of 25 to 100 leaves in `noise`, with other seeds.
PACKED_LEAVES, PACKED_PAIRS = 250, 4000  # the most that the packing search takes
PACKING_WORK = 60_000  # its least budget
WHOLE_CORE_PAIRS = 1000  # up to here, one core holds all the essential leaves
SLICES_FIRST, SLICES_BETWEEN = 4, 200  # of SAT, before the integer program and between its turns
MOST_PROGRAM_PAIRS = 2000  # larger ones seldom end in time; the first turn takes FEW_PAIRS
MOST_RELAXED_PAIRS = 4000  # whose linear relaxation takes about a second
PROGRAM_SECONDS, MOST_PROGRAM_SECONDS = 3.0, 30.0
CONFIRMING_TIME = 4  # times as long, since that run is slower and all but sure to agree

# The longest branches. Tuned on rotated, resized and compressed pictures of coins and of text.
LONGEST_AFTER_WORK = 3_000_000  # most pairs end sooner, and their models would only delay those
TROUBLED_LONGEST, TROUBLE_SHARE = 64, 0.2  # they are tried if so many had this share of evictions
FIRST_LONGEST, LONGEST_GROWTH = 16, 1.2
MOST_DISTINCT = 0.7  # of their pairs; with fewer doubles, a core does as well

# Open pairs. Tuned on images, noise and brain surfaces that have an interval after 10 s.
SECOND_AFTER_SECONDS = 0.3  # when the second core starts
SHARE_AFTER_SECONDS = 2.0  # when its results begin to count
SECOND_STEP_SECONDS = 1.0  # the most that it may run on after the first has finished
SECOND_MOST_LEAVES = 400_000  # beyond which a second index takes too much memory
CLOSE_SHARE = 1 / 8  # of the essential leaves: a search that left fewer uncovered is finished
SCREENINGS, SCREEN_WORK = 8, 200_000  # steps of a first bisection, and the budget of each

# Batches. Tuned on pruned trees of a vortex street, of about 30 leaves.
BATCH_LEAVES = 128  # the most in one tree
BATCH_WORK = 400_000  # pairs of leaves looked at for one entry, which takes about a millisecond

# Fitting a match into the distance. Tuned on the pairs of `explanations`.
FITTING_PATIENCE, FITTING_WORK = 20_000, 1_000_000  # of one attempt; after which none begins
ATTEMPTS, FIRST_FORCED, FORCED_WEIGHT = 7, 8, 100
SHUFFLES, EXCHANGE_ROUNDS = 3, 3
EXCHANGE_SCAN = 40  # candidates on each side of a lost partner

# The work that is charged for steps outside the loops, from their times.
WORK_A_LEAF = 100  # to find a leaf its first partner, in small trees
WORK_A_PAIR, WORK_A_PROGRAM = 30, 100  # for each pair: to make a model, and to run a program
WORK_A_RELAXATION = 200
WORK_A_SLICE = 25_000  # of SAT, and one more for each pair in the model
WORK_A_COMPARISON = 200  # in backtracking
