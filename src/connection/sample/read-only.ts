import { SqlppError } from "../../errors.js";
import { firstWriteKeyword } from "../../tsql/writes.js";

/** A deployment whose connection secret went missing must never look successful. */
export function refuseWrites(sql: string): void {
  const write = firstWriteKeyword(sql);
  if (!write) return;
  throw new SqlppError(
    "READ_ONLY",
    `No connection is set, and the sample database is read-only, so ${write.key} was refused. Connect with -S or SQLPP_CONNECTION, or add --sample to write to a throwaway copy.`,
  );
}
