"""Zones against scipy's search, and holders whose flow has far to go or nowhere."""

import numpy as np
import pytest
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from tests.functions.networks.support import Net, near
from xlpipe.hydraulics.network.topology import zones_among


@pytest.mark.parametrize("links", [0, 1, 100, 250, 2000])
def test_each_zone_is_numbered_by_its_first_node(links):
    starts, ends = np.random.default_rng(links).integers(500, size=(2, links))
    graph = coo_matrix((np.ones(links), (starts, ends)), (500, 500)).tocsr()
    zones = connected_components(graph, directed=False)[1]
    firsts = np.unique(zones, return_index=True)[1]
    assert zones_among(500, starts, ends).tolist() == firsts[zones].tolist()


def test_a_shuffled_chain_is_one_zone():
    chain = np.random.default_rng(1).permutation(5000)
    assert not zones_among(5000, chain[:-1], chain[1:]).any()


@pytest.mark.parametrize("stages", [1, 4, 20])
def test_every_valve_of_a_cascade_holds(stages):
    names = [f"{side}{stage}" for stage in range(stages) for side in "AB"]
    net = Net({"R": 100}, dict.fromkeys(names, 0) | {names[-1]: 0.01})
    for stage, before in enumerate(["R", *names[1:-1:2]]):
        net.pipe(before, f"A{stage}")
        net.link(f"A{stage}", f"B{stage}", Type="PRV", Setting=f"{90 - 4 * stage} m")
    heads = net.heads
    assert [heads[name] for name in names[1::2]] == near([90 - 4 * n for n in range(stages)])


def test_a_valve_fed_only_from_its_own_outlet_holds_nothing():
    net = Net({"R": 100}, {"A": 0.01, "B": 0}).pipe("R", "A").pipe("A", "B")
    net.link("B", "A", Type="PRV", Setting="50 m")
    assert net.heads["A"] == near(100 - 1000 * 0.01**2)
    assert net.flows["B-A"] == 0
