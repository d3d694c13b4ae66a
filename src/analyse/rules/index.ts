import { cartesianExplosion } from "./cartesian-explosion.js";
import { duplicateQuery } from "./duplicate-query.js";
import { nPlusOne } from "./n-plus-one.js";
import { oversizedSql } from "./oversized-sql.js";
import { recursiveInclude } from "./recursive-include.js";
import { redundantJoin } from "./redundant-join.js";
import type { RunRule, ShapeRule } from "./rule.js";
import { slowQuery } from "./slow-query.js";
import { tooManyJoins } from "./too-many-joins.js";

export const SHAPE_RULES: readonly ShapeRule[] = [recursiveInclude, cartesianExplosion, redundantJoin, tooManyJoins];
export const RUN_RULES: readonly RunRule[] = [nPlusOne, duplicateQuery, oversizedSql, slowQuery];
