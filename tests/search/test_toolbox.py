"""The toolbox, as DEAP's users would use it."""

import array
import pickle
import random
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from deap import algorithms, creator, tools

import lsa
from lsa.search.cost import Cost
from lsa.search.encoding import decode
from lsa.search.genetic import evolve
from lsa.search.operators import Fitness, Individual, _drawing_from

creator.create("Packed", array.array, typecode="d", fitness=Fitness)
creator.create("Vector", np.ndarray, fitness=Fitness)


def ea_simple(toolbox, seed=0):
    random.seed(seed)
    best, stats = tools.HallOfFame(1), tools.Statistics(lambda one: one.fitness.values[0])
    stats.register("min", min)
    _, log = algorithms.eaSimple(toolbox.population(), toolbox, 0.8, 1, 8, stats, best, False)
    return best[0], log.select("min")


@pytest.mark.parametrize(
    "changes", [{}, {"reference_m": 0}, {"filter": "exact"}, {"capsules": [0, 1]}]
)
def test_it_runs_in_ea_simple_and_its_array_is_the_one_scored(small, changes):
    params = small.replace(**changes)
    toolbox = lsa.toolbox(params)
    best, history = ea_simple(toolbox)
    assert best.fitness.values[0] == min(history) < history[0]
    plain = lsa.evaluate(toolbox.array(best), params).overall_error_db
    assert toolbox.evaluate(best) == best.fitness.values == (pytest.approx(plain, abs=1e-3),)


def test_random_seed_fixes_a_run(small):
    toolbox = lsa.toolbox(small)
    assert ea_simple(toolbox, 1) == ea_simple(toolbox, 1) != ea_simple(toolbox, 2)


@pytest.mark.parametrize("aperture_m", [0.15, 0.6])
def test_a_pickled_toolbox_follows_random_seed(small, aperture_m):
    toolbox = lsa.toolbox(small.replace(aperture_m=aperture_m))
    sent = pickle.loads(pickle.dumps(toolbox))
    assert ea_simple(toolbox, 1) == ea_simple(sent, 1) != ea_simple(sent, 2)


@pytest.mark.slow
def test_a_pool_of_processes_gives_each_seed_its_run(small):
    toolbox = lsa.toolbox(small)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        found = list(pool.map(ea_simple, [toolbox] * 2, [1, 2]))
    assert found == [ea_simple(toolbox, 1), ea_simple(toolbox, 2)]


@pytest.mark.parametrize(("size", "k"), [(30, 1), (30, 2), (30, 5), (100, 2), (100, 14), (3, 2)])
def test_any_individual_can_win_however_few_are_selected(small, size, k):
    random.seed(0)
    toolbox = lsa.toolbox(small)
    population = toolbox.population(size)
    for one in population:
        one.fitness.values = (0,)
    wins = Counter(id(one) for _ in range(1500) for one in toolbox.select(population, k))
    assert len(wins) == size and max(wins.values()) < 4 * min(wins.values())


def test_select_takes_the_arguments_of_deaps_tournament(small):
    random.seed(0)
    toolbox = lsa.toolbox(small)
    population = toolbox.population(5)
    for place, one in enumerate(population):
        one.merit = (0, place)
    chosen = toolbox.select(individuals=population, k=3, tournsize=60, fit_attr="merit")
    assert chosen == [population[-1]] * 3


@pytest.mark.parametrize("size", [6, 14])
def test_genes_of_ones_own_are_cloned_exactly(small, size):
    toolbox = lsa.toolbox(small)
    toolbox.register(
        "individual", tools.initRepeat, Individual, lambda: random.uniform(20, 30), size
    )
    toolbox.register("evaluate", lambda gaps_mm: (sum(gaps_mm),))
    best, _ = ea_simple(toolbox)
    twin = toolbox.clone(best)
    assert twin is not best and twin == best and min(twin) > 10
    assert twin.fitness.values == (sum(best),)


def test_a_repaired_copy_keeps_only_a_fitness_that_is_its_own(small):
    toolbox = lsa.toolbox(small)
    wild = Individual(np.linspace(2, -1, 14).tolist())
    wild.fitness.values = toolbox.evaluate(wild)
    tame = toolbox.clone(wild)
    assert tame != wild and tame.fitness.values == toolbox.evaluate(tame)
    toolbox.register("evaluate", lambda one: (one[0],))
    assert not toolbox.clone(wild).fitness.valid and toolbox.clone(tame).fitness.valid


def test_anything_else_is_cloned_as_deap_does(small):
    toolbox = lsa.toolbox(small)
    for thing in toolbox.population(14), toolbox.population(3), [], {"generation": 3}:
        assert toolbox.clone(thing) == thing and toolbox.clone(thing) is not thing


@pytest.mark.parametrize("aperture_m", [0.15, 0.6])
@pytest.mark.parametrize("kind", [creator.Packed, creator.Vector])
def test_individuals_may_be_arrays(small, kind, aperture_m):
    random.seed(0)
    toolbox = lsa.toolbox(small.replace(aperture_m=aperture_m))
    population = [kind(one) for one in toolbox.population()]
    population, _ = algorithms.eaSimple(population, toolbox, 0.8, 1, 4, verbose=False)
    for one in map(toolbox.clone, population):
        assert type(one) is kind and one.fitness.values == toolbox.evaluate(one)


def test_each_gene_may_have_bounds_of_its_own(small):
    toolbox = lsa.toolbox(small)
    low, up = [2 / 3, 0] * 7, [1, 1 / 3] * 7
    bounds = {"eta": 2.5, "low": low, "up": up}
    toolbox.register("individual", lambda: Individual(map(random.uniform, low, up)))
    toolbox.register("mate", tools.cxSimulatedBinaryBounded, **bounds)
    toolbox.register("mutate", tools.mutPolynomialBounded, indpb=0.3, **bounds)
    best, history = ea_simple(toolbox)
    assert np.clip(best, low, up).tolist() == best and min(history) < history[0]


def test_a_long_aperture_starts_with_arrays_of_every_length():
    random.seed(0)
    params = lsa.Parameters(aperture_m=0.6)
    lengths = np.ptp(decode(lsa.toolbox(params).population(), params)[0], axis=1)
    assert np.mean(lengths < 0.15) > 0.3 and np.histogram(lengths, 4, (0.1, 0.5))[0].all()


def test_a_short_array_mutates_in_the_same_steps_in_any_aperture():
    moved = []
    for aperture_m in 0.15, 0.6:
        random.seed(0)
        params = lsa.Parameters(aperture_m=aperture_m, mutation=1)
        mutant = lsa.toolbox(params).mutate([0.5] * 14, sigma=0.1)
        moved.append(decode(mutant, params)[0] - aperture_m / 2)
    assert moved[1] == pytest.approx(moved[0], abs=1e-6)


def test_bounded_operators_can_be_swapped_in(small):
    toolbox = lsa.toolbox(small.replace(mutation=0.5))
    usual = ea_simple(toolbox)
    bounds = {"eta": 2.5, "low": 0, "up": 1}  # a gene out of bounds would turn complex
    toolbox.register("mate", tools.cxSimulatedBinaryBounded, **bounds)
    with_sbx = ea_simple(toolbox)
    toolbox.register("mutate", tools.mutPolynomialBounded, indpb=0.1, **bounds)
    toolbox.register("select", tools.selTournament, tournsize=3)
    assert usual != with_sbx != ea_simple(toolbox)


def test_map_scores_in_one_call_and_honours_another_evaluate(small, monkeypatch):
    calls, score = [], Cost.error_db
    monkeypatch.setattr(Cost, "error_db", lambda *given: calls.append(1) or score(*given))
    toolbox = lsa.toolbox(small)
    population = toolbox.population(5)
    together = toolbox.map(toolbox.evaluate, iter(population))
    assert len(calls) == 1 and together == [toolbox.evaluate(one) for one in population]
    assert toolbox.map(toolbox.evaluate, []) == []
    toolbox.decorate("evaluate", tools.DeltaPenalty(lambda _: False, 7.0))
    assert toolbox.map(toolbox.evaluate, population) == [(7.0,)] * 5
    toolbox.register("evaluate", lambda one: (sum(one),))
    best, _ = ea_simple(toolbox)
    assert best.fitness.values == (sum(best),)


def test_a_checkpoint_keeps_genes_and_fitness(small):
    best, _ = ea_simple(lsa.toolbox(small))
    again = pickle.loads(pickle.dumps(best))
    assert (again, again.fitness.values) == (best, best.fitness.values)


@pytest.mark.parametrize("k", [0, 6, 24, 50])
def test_selection_returns_k_and_prefers_the_fit(small, k):
    random.seed(0)
    toolbox = lsa.toolbox(small)
    population = toolbox.population()
    for place, one in enumerate(population):
        one.fitness.values = (place % 2,)
    chosen = toolbox.select(population, k)
    assert len(chosen) == k and sum(one.fitness.values[0] for one in chosen) <= k / 3


@pytest.mark.parametrize(
    ("genes", "message"),
    [
        ([0.5] * 13, "list of 14"),
        ([[0.5] * 14] * 2, "list of 14|Give one"),
        ([0.5] * 13 + [np.nan], "NaN"),
        ([0.5] * 13 + [1j], "real numbers"),
    ],
)
def test_bad_genes_are_refused(small, genes, message):
    toolbox = lsa.toolbox(small)
    for use in toolbox.evaluate, toolbox.array, lambda one: toolbox.map(toolbox.evaluate, [one]):
        with pytest.raises(lsa.InputError, match=message):
            use(genes)


@pytest.mark.parametrize("make", [Cost, lsa.toolbox])
def test_the_quiet_filter_is_refused(make):
    with pytest.raises(lsa.InputError, match="cannot use the quiet filter"):
        make(lsa.Parameters(filter="quiet"))


def test_a_private_generator_reaches_nested_operators_and_keeps_their_defaults(small):
    population = lsa.toolbox(small).population()
    for place, one in enumerate(population):
        one.fitness.values = (place,)
    random.seed(5)
    expected = tools.selTournament(population, 10, 3)
    before = random.getstate()
    assert _drawing_from(random.Random(5), tools.selTournament)(population, 10, 3) == expected
    assert random.getstate() == before


def test_evolve_yields_each_generation_of_the_search(small):
    generations = list(evolve(small, Cost(small)))
    _, best, median = np.transpose(lsa.optimize(small).history)
    assert [scores.min() for _, scores in generations] == best.tolist()
    assert [np.median(Cost(small)(genes)) for genes, _ in generations] == median.tolist()


def test_the_entries_take_an_individual_by_its_documented_name(small):
    box = lsa.toolbox(small)
    one = box.individual()
    assert box.array(individual=box.clone(individual=one)) == box.array(one)


def test_a_long_array_mutates_in_longer_steps_than_a_short_one():
    def mean_step(span):
        genes = np.append(0.5 + span * np.linspace(-0.5, 0.5, 7), [0.5] * 7)
        random.seed(0)
        (child,) = toolbox.mutate(Individual(genes))
        return abs(child - genes)[:7].mean()

    toolbox = lsa.toolbox(lsa.Parameters(aperture_m=0.6, mutation=1))
    assert mean_step(0.8) == pytest.approx(4 * mean_step(0.2))


@pytest.mark.parametrize("reference_m", [0, 0.1, 0.3, 0.45, 0.6])
def test_the_first_generation_lies_round_the_reference(reference_m):
    toolbox = lsa.toolbox(lsa.Parameters(aperture_m=0.6, reference_m=reference_m))
    random.seed(0)
    centres = [np.mean(toolbox.array(genes).positions_m) for genes in toolbox.population(60)]
    assert np.median(centres) == pytest.approx(np.clip(reference_m, 0.08, 0.52), abs=0.02)
