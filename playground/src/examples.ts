// One small program for each level, whose trees fit on a screen.

import aps0 from "../examples/aps0.aps";
import aps1 from "../examples/aps1.aps";
import aps1a from "../examples/aps1a.aps";
import aps2 from "../examples/aps2.aps";
import aps3 from "../examples/aps3.aps";
import scope from "../examples/scope.fun";
import type { Program } from "./protocol";

const aps = (level: string, text: string): Partial<Program> => ({ language: "aps", level, text });

export const EXAMPLES = new Map<string, Partial<Program>>([
  ["APS0: recursion", aps("aps0", aps0)],
  ["APS1: a loop", aps("aps1", aps1)],
  ["APS1a: var parameter", aps("aps1a", aps1a)],
  ["APS2: a vector", aps("aps2", aps2)],
  ["APS3: RETURN", aps("aps3", aps3)],
  ["Fun: scope", { language: "fun", semantics: "", text: scope }],
]);

export const FIRST_PROGRAM: Program = {
  text: aps0,
  language: "aps",
  level: "",
  edition: "",
  semantics: "",
  int: "checked",
};
