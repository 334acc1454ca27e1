import { describe } from "vitest";
import { hasJava } from "../support/java.ts";
import { bucketFolderWith, stack } from "../support/stack.ts";
import { jarSuite } from "./jar-suite.ts";

describe.skipIf(!hasJava)("Hadoop's examples on a stack", () => jarSuite(bucketFolderWith, ["--stack", stack.name]));
