const STAMP =
  /(?:(\d{4})[-/](\d\d)[-/](\d\d)[T ])?(?<![\d:+])(\d\d?):(\d\d):(\d\d)(?:[.,](\d{1,9}))?(?:\s([AP])M)?(?: ?([+-])(\d\d):?(\d\d)\b)?/;
const HOUR = 3_600_000;
const DAY = 24 * HOUR;

/** Reads the times in a log. 03/09 may be March or September, so any date but an ISO one is left out. */
export class Clock {
  #days = 0;
  #last = 0;

  read(text: string): number | undefined {
    const match = STAMP.exec(text);
    if (!match) return undefined;
    const [, year, month, day, hour, minute, second, fraction = "0", half, sign, zoneHours, zoneMinutes] = match;
    const hours = half ? (Number(hour) % 12) + (half === "P" ? 12 : 0) : Number(hour);
    const time =
      hours * HOUR + Number(minute) * 60_000 + Number(second) * 1000 + Number(fraction.padEnd(3, "0").slice(0, 3));
    if (year) {
      const zone = sign ? Number(`${sign}1`) * (Number(zoneHours) * HOUR + Number(zoneMinutes) * 60_000) : 0;
      return Date.UTC(Number(year), Number(month) - 1, Number(day)) + time - zone;
    }
    if (time < this.#last - DAY / 2) this.#days++;
    this.#last = time;
    return this.#days * DAY + time;
  }
}
