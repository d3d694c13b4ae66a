import { SqlppError } from "../errors.js";
import { type Place, showPlace } from "./steps.js";

/** A fault in a script's own text, found before anything is sent. */
export class ScriptError extends SqlppError {
  readonly place: Place;
  readonly problem: string;

  constructor(place: Place, problem: string) {
    super("INPUT", `${showPlace(place)}: ${problem}`);
    this.place = place;
    this.problem = problem;
  }
}
