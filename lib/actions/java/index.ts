// The java action: runs a main class.

import { splitOptions } from "../../jvm/jvm-settings.ts";
import { childText, childTexts } from "../../oozie/xml/element.ts";
import type { ActionKind } from "../action.ts";
import { prepare } from "../prepare.ts";
import { ERROR_CODE, launch } from "./launcher.ts";

export const java: ActionKind = {
  errorCode: ERROR_CODE,

  runtime: () => "java",

  async start(context) {
    const { body } = context;
    await prepare(context);
    const mainClass = childText(body, "main-class") ?? "";
    return launch(context, {
      mainClass,
      properties: { "oozie.action.java.main": mainClass },
      args: childTexts(body, "arg"),
      options: [...childTexts(body, "java-opts"), ...childTexts(body, "java-opt")].flatMap(splitOptions),
    });
  },
};
