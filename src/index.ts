export { type ErrorCode, SqlppError } from "./errors.js";
