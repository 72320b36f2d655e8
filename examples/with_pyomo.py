"""Certify a Pyomo model. The proof is plan.scert, and is about plan.lp."""

import pyomo.environ as pyo

import scipcert

model = pyo.ConcreteModel()
model.chairs = pyo.Var(within=pyo.NonNegativeIntegers)
model.tables = pyo.Var(within=pyo.NonNegativeIntegers)
model.overtime = pyo.Var(bounds=(0, 4))
model.profit = pyo.Objective(expr=12.5 * model.chairs + 31 * model.tables - 3.3 * model.overtime, sense=pyo.maximize)
model.wood = pyo.Constraint(expr=2 * model.chairs + 7 * model.tables <= 45)
model.hours = pyo.Constraint(expr=1.5 * model.chairs + 2.2 * model.tables <= 20 + model.overtime)
_, symbols = model.write("plan.lp", io_options={"symbolic_solver_labels": True})

result = scipcert.solve("plan.lp", proof="plan.scert")
print(result.status, result.verified, result.objective)
for variable in model.component_data_objects(pyo.Var):
    print(variable.name, result.solution[model.solutions.symbol_map[symbols].getSymbol(variable)])
