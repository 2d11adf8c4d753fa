"""Plausible wrong answers, each with the words that its hint must have.

A mistake is code that replaces the answer, or an (old, new) edit to the model solution.
"""

ABOVE = "counts = [(np.diff(np.r_[0, np.greater(my.signal, t)]) > 0).sum() for t in my.levels]"
MERGE_TREES = [
    ("counts", "counts = [sum(v <= t for v in my.signal) for t in my.levels]", "runs, not samples"),
    ("counts", ("birth <= t < death", "birth < t <= death"), "exactly at the level"),
    ("counts", "counts = counts[:3]", "four counts"),
    ("count-components", ("v <= level and", "v < level and"), "< or ≤"),
    ("count-components", (" and (i == 0 or values[i - 1] > level)", ""), "are one component"),
    ("count-components", ("i == 0 or ", ""), "either end"),
    ("count-components", ("values[i - 1]", "values[i + 2]"), "raised IndexError"),
    ("meetings", ("max(my.signal[i : j + 1])", "max(my.signal[i], my.signal[j])"), "Which samples"),
    ("tree", "parent = [5, 5, 6, 7, 8, 6, 7, 8, -1]; height = height[:8]", "not a tree yet"),
    ("tree", "height = [h + 1 for h in height]", "leaves are wrong"),
    ("tree", "height = [*height[:-1], 99]", "meet at 99"),
    ("tree", "parent = [-1, *parent[1:]]", "Only the root"),
    ("bars", "bars = [bar for bar in bars if bar[1] < math.inf]", "eldest included"),
    ("bars", "bars = [(b, min(d, 15)) for b, d in bars]", "never dies"),
    ("bars", "bars = [(b, d - b + 100) for b, d in bars]", "at its own height"),
    ("bars", "bars = list(zip(*np.sort(bars, axis=0).T))", "born lower"),
    ("elder-rule", ("min(birth, eldest[up])", "birth"), "heights of the leaves"),
    ("elder-rule", ("height[up]))", "height[v]))"), "at its own height"),
    ("elder-rule", ("bars.append((birth, math.inf))", "pass"), "eldest included"),
    ("elder-rule", "elder_rule = lambda p, h: mt.MergeTree(p, h).diagram()", "no part of mtkit"),
    ("sweep", ("neighbours[v].append(u)", "pass"), "both directions"),
    ("sweep", (" and top(parent, u) != v", ""), "its own parent"),
    ("sweep", ("parent[top(parent, u)] = v", "parent[u] = v"), "component's top"),
    ("sweep", ("u in added", "values[u] < values[v]"), "equal values"),
    ("sweep", ("values[v]):", "-values[v]):"), "not a tree"),
    ("spikes", "n_spikes = peaks.n_leaves", "ripples"),
    ("spikes", "n_spikes = (finite > 0.2).sum()", "tallest spike"),
    ("clusters", "rips = rips**2", "not a squared"),
    ("clusters", "rips, cech = cech, rips", "not a radius"),
    ("clusters", "cech = rips", "first touch"),
    (
        "clusters",
        "from scipy.spatial.distance import pdist; rips = sorted(pdist(my.points))[:5]",
        "connected already",
    ),
    ("twin", "twin = my.signal[::-1]", "so do the trees"),
    ("twin", "twin = sorted(my.signal)", "not those of your signal"),
]
COUPLINGS = [
    (
        "distances",
        "distances = [distances[0], 2 * distances[1], *distances[2:]]",
        "second pair of trees is too large",
    ),
    (
        "distances",
        "distances = [distances[0] / 2, *distances[1:]]",
        "first pair of trees is too small",
    ),
    (
        "distances",
        "distances = [*distances[:3], my.warm_ups[3][1].height[2] - my.warm_ups[3][0].height[2]]",
        "Price both",
    ),
    ("maps", "alpha = dict.fromkeys('abc', my.B.name(my.B.eldest[-1]))", "does not come back"),
    ("maps", "beta = dict.fromkeys('xy', 'q')", "more than ε higher"),
    ("maps", "alpha = dict(zip('abc', 'abc'))", "names in the other tree"),
    ("maps", "alpha = beta", "keys a, b, c"),
    ("verdicts", "verdicts = [v.replace('C4', 'ok') for v in verdicts]", "does break a rule"),
    ("verdicts", "verdicts = [v.replace('C3', 'C1') for v in verdicts]", "above all the others"),
    ("verdicts", "verdicts = [True] * 6", "six verdicts"),
    ("costs", ("side.cost.tolist()", "side.cost + (side.role == 1)"), "How many coupled"),
    ("costs", ("side.cost.tolist()", "side.cost * (1 + (side.role == 2))"), "both terms"),
    ("costs", ("side.cost.tolist()", "side.cost + (side.role == 3)"), "Where do they meet"),
    ("costs", ("side.cost.tolist()", "-side.cost"), "is wrong"),
    ("best", "best = my.pairs", "a cheaper one"),
    ("best", "best = my.pairs[:-1]", "(C1)"),
    ("best", "best = [pair[::-1] for pair in best]", "not a coupling of T with G"),
    ("matching-cost", ("[v] / 2", "[v]"), "two steps"),
    ("matching-cost", ("enumerate((T, G))", "enumerate((T,))"), "both trees"),
    ("matching-cost", ("in_T[a, a2] - in_G[b, b2]", "in_T[a, a] - in_G[b, b]"), "two pairs meet"),
    ("matching-cost", ("[abs(", "[float("), "absolute differences"),
    ("brute-force", ("itertools.permutations", "itertools.combinations"), "every order"),
    ("brute-force", ("range(1, min", "range(min(T.n_leaves, G.n_leaves), min"), "every size"),
    ("smoothed", "smoothed = my.signal", "still has 4 leaves"),
    ("smoothed", (".mean()", ".max()"), "share the work"),
    ("smoothed", "smoothed = smoothed[:5]", "7 values"),
]
PRUNING = [
    ("kept", ("my.threshold", "my.threshold + 0.1"), "strictly below"),
    ("kept", "kept = list('abcdef')", "meets an elder"),
    ("kept", "kept = [0, 1]", "in quotes"),
    (
        "kept",
        "t = my.tree; kept = [t.name(v) for v in range(6) if t.persistence[v] == np.inf "
        "or t.height[t.parent[v]] - t.height[v] >= my.threshold]",
        "Look again",
    ),
    ("error", "error = my.threshold / 2", "a true bound"),
    ("error", "error *= 2", "two steps"),
    ("interval", ("max(d - sum(errors), 0)", "d - sum(errors)"), "never negative"),
    ("interval", ("sum(errors)", "max(errors)"), "both errors count"),
    ("interval", ("max(d, *errors)", "d + sum(errors)"), "a better one"),
    ("interval", ("max(d, *errors)", "d"), "can be closer"),
    ("interval", (", default=0", ""), "raised ValueError"),
    ("by-hand", "essential = [v for v in essential if v in 'abc']", "essential?"),
    ("by-hand", "allowed = allowed[1:]", "Look again at the pair"),
    ("by-hand", "feasible = not feasible", "not the verdict"),
    ("by-hand", "feasible = 'no'", "True or False"),
    ("program", ("combinations_with_replacement", "combinations"), "conflict with itself"),
    ("program", ("if abs(", "if float("), "with itself"),
    ("program", ("]) > epsilon", "]) >= epsilon"), "exactly ε"),
    ("program", ("> 2 * epsilon", ">= 2 * epsilon"), "at most 2ε"),
    ("program", ("> 2 * epsilon", "> epsilon"), "at most 2ε"),
    ("program", ("enumerate((T, G))", "enumerate((T,))"), "second tree"),
    ("program", ("if abs(", "if a == a2 and abs("), "too far apart"),
    ("program", ("return model", "return has_solution(model)"), "the model itself"),
    ("candidates", ("gaps | halves", "gaps"), "not among them"),
    ("candidates", ("T.height for", "T.height[: T.n_leaves] for"), "not among them"),
    ("candidates", (" if p < np.inf", ""), "Leave out inf"),
    ("candidates", ("abs(f - g)", "f - g"), "not among them"),
    ("candidates", ("gaps | halves", "gaps | halves | {-1}"), "never negative"),
    ("candidates", ("gaps | halves", "gaps | halves, reverse=True"), "Sort them"),
    ("accuracy", ("np.fill_diagonal(D, np.inf)", "pass"), "from itself"),
    ("accuracy", ("np.mean", "np.sum"), "not a count"),
    ("accuracy", ("D = np.array(D, float)", "pass"), "Use a copy"),
    ("scores", "scores = dict.fromkeys(scores, 58)", "not a share of 48"),
    ("scores", "scores = list(scores.values())", "a dict"),
]
MISTAKES = {"1-merge-trees": MERGE_TREES, "2-couplings": COUPLINGS, "3-pruning": PRUNING}

# Ways to make mtkit do a step. No name that gives them away is in the function itself.
SHORTCUTS = {
    "1-merge-trees": {
        "count-components": "from exercises import _edges_cut as count_components",
        "elder-rule": "class Later:\n"
        "    def __init__(self, *lists): self.lists = lists\n"
        "    def __iter__(self): return iter(mt.MergeTree(*self.lists).diagram())\n"
        "def elder_rule(p, h): return Later(p, h)",
        "sweep": "def sweep(values, edges): return getattr(mt, 'from_' + 'graph')(edges, values)",
    },
    "2-couplings": {
        "matching-cost": "from mtkit.coupling.matching import matching_cost as theirs\n"
        "def matching_cost(T, G, pairs): return theirs(T, G, np.array(pairs))",
        "brute-force": "def brute_force(T, G): return mt.pairwise([T, G]).upper[0, 1]",
    },
    "3-pruning": {
        "program": "def helper(T, G, e): return mt.pairwise([T, G]).upper[0, 1] <= e\n"
        "def matching_program(T, G, e):\n"
        "    model = new_model()\n"
        "    model.add_constr(model.add_var(var_type=mip.BINARY) >= 2 - helper(T, G, e))\n"
        "    return model",
        "candidates": "from concurrent.futures import ThreadPoolExecutor\n"
        "solve = mt.distance\n"
        "def candidates(T, G): return [ThreadPoolExecutor().submit(solve, T, G).result().upper]",
    },
}
