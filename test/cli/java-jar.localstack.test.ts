import { describe } from "vitest";
import { JAVA, needs } from "../support/needs.ts";
import { bucketFolderWith, stack } from "../support/stack.ts";
import { jarSuite } from "./jar-suite.ts";

describe("Hadoop's examples on a stack", needs(...JAVA), () => jarSuite(bucketFolderWith, ["--stack", stack.name]));
