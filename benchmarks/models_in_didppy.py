"""Solve one file with DIDPPy, for models.py: PROBLEM FILE SOLVER SECONDS.

Each model has the state, dominance and order of ours, and as much of its bound as DIDPPy's
expressions can say. It prints the optimum, or null, and the CPU seconds of the search.
"""

import json
import math
import resource
import sys
import time
from pathlib import Path

import didppy as dp

from ddbench.instances.options import reading_options
from ddbench.instances.other_problems import only_other_in
from ddbench.solvers.models import Knapsack, MaxCut, Tsptw


def knapsack(data):
    order, model = Knapsack.of(data).items, dp.Model(maximize=True)
    profits, weights = data.profit[order].tolist(), data.weight[order].tolist()
    item = model.add_element_var(model.add_object_type(data.n + 1), 0)
    room = model.add_int_resource_var(data.capacity, less_is_better=False)
    profit, weight = model.add_int_table([*profits, 0]), model.add_int_table([*weights, 1])
    model.add_base_case([item == data.n])
    effects = [(item, item + 1), (room, room - weight[item])]
    gain = profit[item] + dp.IntExpr.state_cost()
    model.add_transition(dp.Transition("take", gain, [room >= weight[item]], effects))
    model.add_transition(dp.Transition("leave", dp.IntExpr.state_cost(), [], effects[:1]))
    items = model.get_object_type_of(item)
    rest = model.add_set_table(
        [list(range(k, data.n)) for k in range(data.n + 1)], object_type=items
    )
    model.add_dual_bound(dp.fractional_knapsack(rest[item], room, profit, weight).__floor__())
    return model


def max_cut(data):
    ours, model = MaxCut.of(data), dp.Model(maximize=True)
    depth = model.add_element_var(model.add_object_type(data.n + 1), 0)
    lead = [model.add_int_var(0) for _ in range(data.n)]
    model.add_base_case([depth == data.n])
    for k, v in enumerate(ours.vertices):
        edges = [(u, w) for u, w in enumerate(ours.later[v].tolist()) if w]
        for sign in (-1, 1) if k else (-1,):
            new = {u: lead[u] - sign * w for u, w in edges}
            twice = sum((w + abs(lead[u]) - abs(new[u]) for u, w in edges), dp.IntExpr(0))
            gain = dp.max(sign * lead[v], 0) + twice // 2 + dp.IntExpr.state_cost()
            effects = [(depth, depth + 1), (lead[v], 0), *((lead[u], new[u]) for u in new)]
            model.add_transition(dp.Transition(f"{v} {sign}", gain, [depth == k], effects))
    undecided = model.add_int_table(ours.undecided.tolist())
    model.add_dual_bound(sum(map(abs, lead)) + undecided[depth])
    return model


def tsptw(data):
    ours, model, n = Tsptw.of(data), dp.Model(), data.n
    places = model.add_object_type(n)
    left, here = model.add_set_var(places, list(range(1, n))), model.add_element_var(places, 0)
    now = model.add_int_resource_var(0, less_is_better=True)
    travel, quickest = (model.add_int_table(t[:n].tolist()) for t in (data.travel, ours.quickest))
    opens, closes = data.opens.tolist(), data.closes.tolist()
    for stop in range(1, n):
        arrival = dp.max(now + travel[here, stop], opens[stop])
        allowed = [left.contains(stop), arrival <= closes[stop]]
        effects = [(left, left.remove(stop)), (here, stop), (now, arrival)]
        cost = arrival - now + dp.IntExpr.state_cost()
        model.add_transition(dp.Transition(str(stop), cost, allowed, effects))
        model.add_state_constr(~left.contains(stop) | (now + quickest[here, stop] <= closes[stop]))
    model.add_base_case([left.is_empty(), now + travel[here, 0] <= closes[0]], travel[here, 0])
    through, leaving = (ours.entering + ours.leaving[:n]).tolist(), ours.leaving[:n].tolist()
    visits = model.add_int_table(through)[left] + int(ours.entering[0])
    model.add_dual_bound(model.add_int_table(leaving)[here] + visits)
    latest = model.add_int_table((data.opens + ours.quickest[:n, 0]).tolist())
    model.add_dual_bound(left.is_empty().if_then_else(0, latest.max(left) - now))
    return model


def main(problem, file, solver, seconds):
    data = only_other_in(Path(file), reading_options({"problem": problem})).data
    model = {"knapsack": knapsack, "max-cut": max_cut, "tsptw": tsptw}[problem](data)
    started = time.process_time()
    limit = math.ceil(started + float(seconds))  # building the model is not counted
    resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))
    found = getattr(dp, solver)(model, quiet=True).search()
    used = time.process_time() - started
    is_closed = found.is_optimal and used <= float(seconds)
    print(json.dumps([data.unscaled(found.cost) if is_closed else None, used]))


if __name__ == "__main__":
    main(*sys.argv[1:])
