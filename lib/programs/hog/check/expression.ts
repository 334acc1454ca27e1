import { CONVERSIONS, conversionName, methodsOf, type Signature } from "../builtins.ts";
import type { BinaryOperator, Expression, ExpressionOf, Name } from "../syntax.ts";
import { fits, isData, type Type, typeName } from "../types.ts";
import { resolve, type Scope } from "./scope.ts";

const NUMBERS: Type[] = ["int", "real"];

/** Both operands have one of the types that an operator `takes`. So has the result, unless it `gives` another. */
const OPERATORS: Record<BinaryOperator, { takes: Type[]; gives?: Type }> = {
  "+": { takes: [...NUMBERS, "text"] },
  "-": { takes: NUMBERS },
  "*": { takes: NUMBERS },
  "/": { takes: NUMBERS },
  "%": { takes: NUMBERS },
  "<": { takes: [...NUMBERS, "text"], gives: "bool" },
  "<=": { takes: [...NUMBERS, "text"], gives: "bool" },
  ">": { takes: [...NUMBERS, "text"], gives: "bool" },
  ">=": { takes: [...NUMBERS, "text"], gives: "bool" },
  "==": { takes: [...NUMBERS, "text", "bool"], gives: "bool" },
  "!=": { takes: [...NUMBERS, "text", "bool"], gives: "bool" },
  and: { takes: ["bool"], gives: "bool" },
  or: { takes: ["bool"], gives: "bool" },
};

/** Gives the expression's type, and records it. */
export function checkExpression(scope: Scope, expression: Expression): Type {
  const type = infer(scope, expression);
  scope.facts.types.set(expression, type);
  return type;
}

/** Checks an expression that must have the type `wanted`. `role` says what it is, for the message. */
export function checkAs(scope: Scope, expression: Expression, wanted: Type, role: string): void {
  const type = checkExpression(scope, expression);
  if (fits(type, wanted)) return;
  mismatch(scope, expression, `${role} must be ${typeName(wanted)}, not ${typeName(type)}.${advice(type, wanted)}`);
}

function infer(scope: Scope, expression: Expression): Type {
  switch (expression.kind) {
    case "int":
      if (BigInt.asIntN(64, expression.value) === expression.value) return "int";
      return mismatch(scope, expression, "this number does not fit in an int, which has 64 bits.");
    case "real":
    case "bool":
    case "text":
      return expression.kind;
    case "name":
      return resolve(scope, expression)?.type ?? "unknown";
    case "unary": {
      const type = checkExpression(scope, expression.operand);
      return checkOperand(scope, expression, type, expression.operator === "not" ? ["bool"] : NUMBERS);
    }
    case "step":
      return checkOperand(scope, expression, checkTarget(scope, expression.target), NUMBERS);
    case "assign": {
      const type = checkTarget(scope, expression.target);
      checkAs(scope, expression.value, type, `the value of "${expression.target.name}"`);
      return type;
    }
    case "binary":
      return checkBinary(scope, expression);
    case "cast":
      return checkCast(scope, expression);
    case "call":
      return checkCall(scope, expression);
    case "method":
      return checkMethod(scope, expression);
  }
}

function checkTarget(scope: Scope, target: Name): Type {
  const variable = resolve(scope, target);
  if (variable?.final) mismatch(scope, target, `"${target.name}" is final, so it cannot change.`);
  return variable?.type ?? "unknown";
}

function checkOperand(scope: Scope, node: ExpressionOf<"unary" | "step" | "binary">, type: Type, takes: Type[]): Type {
  if (takes.some((wanted) => fits(type, wanted))) return type;
  return mismatch(scope, node, `"${node.operator}" works on ${takes.join(" or ")}, not on ${typeName(type)}.`);
}

function checkBinary(scope: Scope, binary: ExpressionOf<"binary">): Type {
  const left = checkExpression(scope, binary.left);
  const right = checkExpression(scope, binary.right);
  const { takes, gives } = OPERATORS[binary.operator];
  if (fits(left, right)) {
    const type = checkOperand(scope, binary, left, takes);
    return gives ?? type;
  }
  const fix = left === "int" ? advice(left, right) : advice(right, left);
  return mismatch(scope, binary, `"${binary.operator}" cannot mix ${typeName(left)} and ${typeName(right)}.${fix}`);
}

function checkCast(scope: Scope, cast: ExpressionOf<"cast">): Type {
  const from = checkExpression(scope, cast.operand);
  const conversion = CONVERSIONS.get(conversionName(from, cast.type));
  if (conversion) scope.facts.builtins.set(cast, conversion);
  else if (!fits(from, cast.type) && !(cast.type === "text" && isData(from))) {
    mismatch(scope, cast, `there is no conversion from ${typeName(from)} to ${typeName(cast.type)}.`);
  }
  return cast.type;
}

function checkCall(scope: Scope, call: ExpressionOf<"call">): Type {
  const type = checkArguments(scope, call, signatureOf(scope, call));
  if (call.name === "print" && !call.args.every((argument) => isData(scope.facts.typeOf(argument)))) {
    scope.source.report(call.at, "InvalidFunctionArgumentsError", "print takes a value that is not void or an iter.");
  }
  return type;
}

function signatureOf(scope: Scope, call: ExpressionOf<"call">): Signature | undefined {
  const { routine, facts } = scope;
  if (call.name === "print") return { takes: ["unknown"], returns: "void" };
  if (call.name === "emit") {
    if ("emits" in routine) return { takes: routine.emits, returns: "void" };
    return notDefined(scope, call, "emit can be called only in @Map and @Reduce.");
  }
  if (call.name === "mapReduce") {
    if (routine.name !== "@Main") return notDefined(scope, call, "mapReduce can be called only in @Main.");
    facts.callsMapReduce = true;
    return { takes: [], returns: "void" };
  }
  const conversion = CONVERSIONS.get(call.name);
  if (conversion) {
    facts.builtins.set(call, conversion);
    return conversion;
  }
  const callee = facts.functions.get(call.name);
  if (callee) return { takes: callee.parameters.map(({ type }) => type), returns: callee.returns };
  if (scope.draft.skippedNames.has(call.name)) return undefined;
  return notDefined(scope, call, `there is no function "${call.name}". Define it in @Functions.`);
}

function checkMethod(scope: Scope, call: ExpressionOf<"method">): Type {
  const receiver = checkExpression(scope, call.receiver);
  const methods = methodsOf(receiver);
  const method = methods.get(call.name);
  if (method) scope.facts.builtins.set(call, method);
  else if (receiver !== "unknown") {
    const known = [...methods.keys()].join(", ") || "none";
    notDefined(scope, call, `${typeName(receiver)} has no function "${call.name}". It has ${known}.`);
  }
  return checkArguments(scope, call, method);
}

function checkArguments(scope: Scope, call: ExpressionOf<"call" | "method">, signature?: Signature): Type {
  const given = call.args.map((argument) => checkExpression(scope, argument));
  if (!signature) return "unknown";
  const { takes, returns } = signature;
  const sameCount = given.length === takes.length;
  if (sameCount && given.every((type, index) => fits(type, takes[index] ?? "unknown"))) return returns;

  const names = (types: Type[]) => types.map((type) => (type === "unknown" ? "a value" : typeName(type))).join(", ");
  // What emit is given must match the section's header: that is a matter of types, not of its arguments.
  const error = call.name === "emit" && sameCount ? "TypeMismatchError" : "InvalidFunctionArgumentsError";
  scope.source.report(call.at, error, `${call.name} takes (${names(takes)}), but is given (${names(given)}).`);
  return returns;
}

function advice(from: Type, to: Type): string {
  const name = conversionName(from, to);
  return CONVERSIONS.has(name) ? ` Convert with ${name}(…).` : "";
}

function mismatch(scope: Scope, { at }: Expression, message: string): "unknown" {
  scope.source.report(at, "TypeMismatchError", message);
  return "unknown";
}

function notDefined(scope: Scope, { at }: Expression, message: string): undefined {
  scope.source.report(at, "FunctionNotDefinedError", message);
}
