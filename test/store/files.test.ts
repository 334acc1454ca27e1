import { openStore } from "../../lib/store/open.ts";
import { folderWith } from "../support/folders.ts";
import { conformance } from "./conformance.ts";

conformance(openStore, folderWith);
