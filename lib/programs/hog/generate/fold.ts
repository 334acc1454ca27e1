// Finds a combiner for @Reduce.
//
// Suppose that @Reduce reads its values in one loop only, and that all a turn of that loop does is
// `total = total ∘ value`, with ∘ associative. Then folding neighbouring values with ∘ beforehand leaves `total` as it
// was after the loop, whatever it started as and whatever happens next. Sums and products of ints wrap at 64 bits, so
// they are associative. Those of reals are not.
//
// To learn what a turn does, its body is run on symbols in place of numbers, through variables, branches and calls.
import type { Facts, Variable } from "../check/facts.ts";
import type { BinaryOperator, Expression, ExpressionOf, Stage, Statement } from "../syntax.ts";
import { fits } from "../types.ts";

const FOLDS = ["add", "multiply", "min", "max"] as const;

/** The name of the runtime's function for ∘. */
export type Fold = (typeof FOLDS)[number];

/** What is known of a result: it is one of the two inputs, a fold of them, or a test of which is the smaller. */
type Term = "total" | "value" | Fold | "totalIsSmaller" | "valueIsSmaller";

type Bindings = Map<Variable, Term>;

interface Proof {
  facts: Facts;
  values: Variable;
  /** How many more statements may be run. It ends recursion, and the doubling of paths at each `if`. */
  fuel: number;
}

/** The fold that may be applied to the values of a key without changing what @Reduce does, if one can be proved. */
export function findFold({ parameters: [, parameter], body }: Stage, facts: Facts): Fold | undefined {
  if (!fits(parameter.type, { kind: "iter", of: "int" })) return undefined;
  const values = facts.variableOf(parameter.name);
  for (const [index, loop] of body.entries()) {
    const turn = turnOf(loop, { facts, values });
    if (!turn) continue;
    for (const declaration of body.slice(0, index)) {
      if (declaration.kind !== "declare" || declaration.type !== "int" || !declaration.value) continue;
      // `int total = values.next()` just before the loop is the fold's first step.
      const isSeeded = declaration === body[index - 1] && isCallOn(declaration.value, "next", { facts, values });
      if (values.mentions !== turn.mentions + (isSeeded ? 1 : 0)) continue;

      const total = facts.variableOf(declaration.name);
      const term = run(turn.body, new Map([...turn.bindings, [total, "total"]]), { facts, values, fuel: 200 }, total);
      const fold = FOLDS.find((each) => each === term);
      if (fold) return fold;
    }
  }
  return undefined;
}

/**
 * The body of a loop over all the values, and how often such a loop names them. A `while` may call `next()` in one
 * place. That call cannot be conditional, since the only conditions that can be run depend on its result.
 */
function turnOf(loop: Statement, proof: Omit<Proof, "fuel">) {
  if (loop.kind === "foreach" && isValues(loop.items, proof)) {
    const bindings: Bindings = new Map([[proof.facts.variableOf(loop.name), "value"]]);
    return { body: loop.body, bindings, mentions: 1 };
  }
  if (loop.kind === "loop" && !loop.start && !loop.step && loop.test && isCallOn(loop.test, "hasNext", proof)) {
    return { body: loop.body, bindings: [], mentions: 2 };
  }
  return undefined;
}

const isValues = (expression: Expression, { facts, values }: Omit<Proof, "fuel">): boolean =>
  expression.kind === "name" && facts.variableOf(expression) === values;

const isCallOn = (expression: Expression, method: string, proof: Omit<Proof, "fuel">): boolean =>
  expression.kind === "method" && expression.name === method && isValues(expression.receiver, proof);

/** What `total` holds after the statements, or with no `total`, what they return. Undefined if they may do more. */
function run([statement, ...rest]: Statement[], bindings: Bindings, proof: Proof, total?: Variable): Term | undefined {
  if (!statement) return total && bindings.get(total);
  if (proof.fuel-- <= 0) return undefined;

  const runWith = (variable: Variable, value: Expression) => {
    const term = evaluate(value, bindings, proof);
    return term && run(rest, new Map(bindings).set(variable, term), proof, total);
  };
  switch (statement.kind) {
    case "declare":
      return statement.value && runWith(proof.facts.variableOf(statement.name), statement.value);
    case "evaluate": {
      if (statement.expression.kind !== "assign") return undefined;
      const variable = proof.facts.variableOf(statement.expression.target);
      return bindings.has(variable) ? runWith(variable, statement.expression.value) : undefined;
    }
    case "if":
      return choose(
        evaluate(statement.test, bindings, proof),
        run([...statement.body, ...rest], bindings, proof, total),
        run([...statement.otherwise, ...rest], bindings, proof, total),
      );
    case "return":
      return total ? undefined : statement.value && evaluate(statement.value, bindings, proof);
    default:
      return undefined;
  }
}

function evaluate(expression: Expression, bindings: Bindings, proof: Proof): Term | undefined {
  switch (expression.kind) {
    case "name":
      return bindings.get(proof.facts.variableOf(expression));
    case "method":
      return isCallOn(expression, "next", proof) ? "value" : undefined;
    case "binary": {
      const { operator, left, right } = expression;
      return operate(operator, evaluate(left, bindings, proof), evaluate(right, bindings, proof));
    }
    case "call":
      return evaluateCall(expression, bindings, proof);
    default:
      return undefined;
  }
}

function evaluateCall({ name, args }: ExpressionOf<"call">, bindings: Bindings, proof: Proof): Term | undefined {
  const callee = proof.facts.functions.get(name);
  if (!callee) return undefined;
  const terms = args.map((argument) => evaluate(argument, bindings, proof));
  const parameters: Bindings = new Map();
  for (const [index, parameter] of callee.parameters.entries()) {
    const term = terms[index];
    if (!term) return undefined;
    parameters.set(proof.facts.variableOf(parameter.name), term);
  }
  return run(callee.body, parameters, proof);
}

const areBothInputs = (a?: Term, b?: Term): boolean =>
  (a === "total" && b === "value") || (a === "value" && b === "total");

function operate(operator: BinaryOperator, left?: Term, right?: Term): Term | undefined {
  if (!areBothInputs(left, right)) return undefined;
  if (operator === "+") return "add";
  if (operator === "*") return "multiply";
  // Between equal ints it makes no difference which is chosen, so < and <= are alike.
  if (operator === "<" || operator === "<=") return left === "total" ? "totalIsSmaller" : "valueIsSmaller";
  if (operator === ">" || operator === ">=") return left === "total" ? "valueIsSmaller" : "totalIsSmaller";
  return undefined;
}

function choose(test?: Term, ifTrue?: Term, ifFalse?: Term): Term | undefined {
  if (!areBothInputs(ifTrue, ifFalse)) return undefined;
  if (test === "totalIsSmaller") return ifTrue === "total" ? "min" : "max";
  if (test === "valueIsSmaller") return ifTrue === "value" ? "min" : "max";
  return undefined;
}
