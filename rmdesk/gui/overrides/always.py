"""The plant, with a customer or a class marked as always taken."""

from __future__ import annotations

from dataclasses import replace

from rmdesk.app.actions import ChangePlant
from rmdesk.domain.plant import Plant
from rmdesk.domain.rows import Customer, OrderClass


def customer_row(plant: Plant, name: str) -> Customer:
    known = (row for row in plant.customers if row.customer.casefold() == name.casefold())
    return next(known, Customer(customer=name))


def class_row(plant: Plant, name: str) -> OrderClass:
    return next((row for row in plant.classes if row.order_class == name), OrderClass(order_class=name))


def always_take_customer(plant: Plant, name: str) -> ChangePlant:
    old = customer_row(plant, name)
    rows = {row.customer: row for row in (*plant.customers, replace(old, always_accept=True))}
    what = f"Always take the orders of {name}, and protect their dates first."
    return ChangePlant(replace(plant, customers=tuple(rows.values())), what)


def always_take_class(plant: Plant, name: str) -> ChangePlant:
    old = class_row(plant, name)
    rows = {row.order_class: row for row in (*plant.classes, replace(old, always_accept=True))}
    what = f"Always take orders of the class {name}, and protect their dates first."
    return ChangePlant(replace(plant, classes=tuple(rows.values())), what)
