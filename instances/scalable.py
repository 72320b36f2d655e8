"""Seeded families with no planned symmetry, whose arguments set the size of the matrix and of the search tree."""

from random import Random

from gmpy2 import mpq

from instances.building import add_row, add_variable, draw, ones, require
from scipcert_checker.model import Model


def knapsack(items: int, dimensions: int, seed: int = 0) -> Model:
    """Pack the most value into half of each resource. Values follow weights, which keeps the bounds weak."""
    require(items >= 1 and dimensions >= 1, "there must be at least one item and one dimension")
    rng, model = Random(seed), Model(maximize=True)
    weights = [[draw(rng, 1, 1000) for _ in range(items)] for _ in range(dimensions)]
    for item, column in enumerate(zip(*weights)):
        add_variable(model, f"x{item}", cost=sum(column) // dimensions + draw(rng, 1, 500))
    for index, row in enumerate(weights):
        add_row(model, f"resource{index}", dict(enumerate(row)), upper=sum(row) // 2)
    return model


def market_split(retailers: int, products: int, seed: int = 0) -> Model:
    """Split retailers so that each product's demand is as near to halved as can be. Cuts hardly help here."""
    require(retailers >= 1 and products >= 1, "there must be at least one retailer and one product")
    rng, model = Random(seed), Model()
    for retailer in range(retailers):
        add_variable(model, f"x{retailer}")
    for index in range(products):
        demands = [draw(rng, 1, 99) for _ in range(retailers)]
        under = add_variable(model, f"under{index}", cost=1, upper=None, integer=False)
        over = add_variable(model, f"over{index}", cost=1, upper=None, integer=False)
        half = sum(demands) // 2
        add_row(model, f"product{index}", dict(enumerate(demands)) | {under: 1, over: -1}, lower=half, upper=half)
    return model


def set_cover(elements: int, sets: int, choices: int, seed: int = 0) -> Model:
    """Cover all elements at least cost, where each lies in `choices` sets: `elements * choices` nonzeros."""
    require(elements >= 1 and sets >= choices >= 1, "the sizes must satisfy elements >= 1 and sets >= choices >= 1")
    rng, model = Random(seed), Model()
    for index in range(sets):
        add_variable(model, f"x{index}", cost=draw(rng, 1, 100))
    for element in range(elements):
        chosen: set[int] = set()
        while len(chosen) < choices:
            chosen.add(draw(rng, 0, sets - 1))
        add_row(model, f"cover{element}", ones(sorted(chosen)), lower=1)
    return model


def lot_sizing(products: int, periods: int, seed: int = 0) -> Model:
    """Meet demand from one shared plant at the least cost of set-ups and stock. Making each demand on time fits."""
    require(products >= 1 and periods >= 1, "there must be at least one product and one period")
    rng, model = Random(seed), Model()
    demands = [[draw(rng, 10, 100) for _ in range(periods)] for _ in range(products)]
    capacity = max(map(sum, zip(*demands))) * 11 // 10
    made: list[list[int]] = [[] for _ in range(periods)]
    for product, demand in enumerate(demands):
        charge, holding = draw(rng, 100, 500), mpq(draw(rng, 50, 250), 100)
        carried: list[int] = []
        for period, amount in enumerate(demand):
            tag = f"{product}_{period}"
            setup = add_variable(model, f"setup{tag}", cost=charge)
            make = add_variable(model, f"make{tag}", upper=None, integer=False)
            stock = add_variable(model, f"stock{tag}", cost=holding, upper=None, integer=False)
            add_row(model, f"balance{tag}", ones([*carried, make]) | {stock: -1}, lower=amount, upper=amount)
            add_row(model, f"charge{tag}", {setup: -min(capacity, sum(demand[period:])), make: 1}, upper=0)
            made[period].append(make)
            carried = [stock]
    for period, variables in enumerate(made):
        add_row(model, f"capacity{period}", ones(variables), upper=capacity)
    return model
