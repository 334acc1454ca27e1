// Joins orders (JSON Lines) to customers (CSV), and writes each customer's total as Parquet.
import { defineJob, type Emit } from "windrow";

interface Order {
  customer: number;
  amount: number;
}

type Fact = { name: string } | { amount: number };

export default defineJob({
  inputs: {
    customers: { format: "csv", columns: { id: "integer", name: "string" } },
    orders: "jsonl",
  },
  output: { format: "parquet", columns: { name: "string", orders: "integer", total: "number" } },
  outputs: { orphans: "csv" },

  map: {
    customers: ({ id, name }, emit: Emit<number, Fact>) => emit(id, { name }),
    orders: ({ customer, amount }: Order, emit) => emit(customer, { amount }),
  },

  reduce(id, facts, emit, context) {
    let name: string | undefined;
    let orders = 0;
    let total = 0;
    for (const fact of facts) {
      if ("name" in fact) name = fact.name;
      else {
        orders++;
        total += fact.amount;
      }
    }
    if (name === undefined) context.emitTo("orphans", { id, total });
    else emit({ name, orders, total });
  },
});
