import { expect, test } from "vitest";
import { javaDouble, javaFloat } from "../../lib/hadoop/java-numbers.ts";

test.each([
  [1, "1.0"],
  [-0, "-0.0"],
  [0.001, "0.001"],
  [0.0001, "1.0E-4"],
  [9999999.5, "9999999.5"],
  [1e7, "1.0E7"],
  [-1.25e21, "-1.25E21"],
  [Number.MIN_VALUE, "4.9E-324"],
  [Number.MAX_VALUE, "1.7976931348623157E308"],
  [Number.NaN, "NaN"],
  [-Infinity, "-Infinity"],
])("the double %s prints as %s", (value, text) => expect(javaDouble(value)).toBe(text));

test.each([
  [0.1, "0.1"],
  [1 / 3, "0.33333334"],
  [1e10, "1.0E10"],
  [1.4e-45, "1.4E-45"],
  [3.4028235e38, "3.4028235E38"],
  [Number.NaN, "NaN"],
])("the float %s prints as %s", (value, text) => expect(javaFloat(value)).toBe(text));
