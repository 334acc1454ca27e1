import { windrow } from "../../support/command.ts";
import { filesIn, folderWith } from "../../support/folders.ts";
import { jobSuite } from "./suite.ts";

jobSuite({ command: windrow, place: folderWith, read: (folder) => filesIn(folder) });
