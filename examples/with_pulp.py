"""Certify a PuLP model. The proof is plan.scert, and is about plan.lp."""

import pulp

import scipcert

problem = pulp.LpProblem("plan", pulp.LpMaximize)
chairs = problem.add_variable("chairs", lowBound=0, cat="Integer")
tables = problem.add_variable("tables", lowBound=0, cat="Integer")
overtime = problem.add_variable("overtime", lowBound=0, upBound=4)
problem += 12.5 * chairs + 31 * tables - 3.3 * overtime  # PuLP's files would leave out a constant here
problem += 2 * chairs + 7 * tables <= 45, "wood"
problem += 1.5 * chairs + 2.2 * tables <= 20 + overtime, "hours"
problem.writeLP("plan.lp")  # by default, writeMPS gives the sense only in a comment

result = scipcert.solve("plan.lp", proof="plan.scert")
print(result.status, result.verified, result.objective)
for variable in problem.variables():
    print(variable.name, result.solution[variable.name])
