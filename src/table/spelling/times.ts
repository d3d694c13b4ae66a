// Plain arithmetic on the proleptic Gregorian calendar: no Date, so no time zone and no locale.

/** Days from 0001-01-01, which is day 0. */
export const DAYS_TO_1900 = 693_595;
export const DAYS_TO_1970 = 719_162;

const TWO_DIGITS: readonly string[] = Array.from({ length: 100 }, (_, n) => `${n}`.padStart(2, "0"));

export function spellDate(days: number): string {
  // Counting from a 1 March puts each leap day at the end of its year.
  const sinceMarch = days + 306;
  const era = (sinceMarch / 146_097) | 0;
  const dayOfEra = sinceMarch - era * 146_097;
  const yearOfEra =
    ((dayOfEra - ((dayOfEra / 1460) | 0) + ((dayOfEra / 36_524) | 0) - ((dayOfEra / 146_096) | 0)) / 365) | 0;
  const dayOfYear = dayOfEra - (365 * yearOfEra + (yearOfEra >> 2) - ((yearOfEra / 100) | 0));
  const monthFromMarch = ((5 * dayOfYear + 2) / 153) | 0;
  const day = dayOfYear - (((153 * monthFromMarch + 2) / 5) | 0) + 1;
  const month = monthFromMarch < 10 ? monthFromMarch + 3 : monthFromMarch - 9;
  const year = era * 400 + yearOfEra + (month <= 2 ? 1 : 0);
  return `${year < 1000 ? `${year}`.padStart(4, "0") : year}-${TWO_DIGITS[month]}-${TWO_DIGITS[day]}`;
}

export const TICKS_PER_SECOND: readonly number[] = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7];

/** `ticks` counts units of 10^-scale seconds since midnight. */
export function spellTime(ticks: number, scale: number): string {
  const perSecond = TICKS_PER_SECOND[scale] as number;
  const seconds = Math.floor(ticks / perSecond) | 0;
  const clock = `${TWO_DIGITS[(seconds / 3600) | 0]}:${TWO_DIGITS[((seconds / 60) | 0) % 60]}:${TWO_DIGITS[seconds % 60]}`;
  return scale === 0 ? clock : `${clock}.${`${(ticks - seconds * perSecond) | 0}`.padStart(scale, "0")}`;
}

export function spellDateTime(days: number, ticks: number, scale: number): string {
  return `${spellDate(days)} ${spellTime(ticks, scale)}`;
}

/** Takes the UTC date and time, as the server stores them, and spells the local ones. */
export function spellDateTimeOffset(days: number, ticks: number, scale: number, offsetMinutes: number): string {
  const perSecond = TICKS_PER_SECOND[scale] as number;
  const perDay = 86_400 * perSecond;
  const local = ticks + offsetMinutes * 60 * perSecond;
  const carried = Math.floor(local / perDay);
  const minutes = Math.abs(offsetMinutes);
  const offset = `${offsetMinutes < 0 ? "-" : "+"}${TWO_DIGITS[(minutes / 60) | 0]}:${TWO_DIGITS[minutes % 60]}`;
  return `${spellDateTime(days + carried, local - carried * perDay, scale)} ${offset}`;
}

/** Any of these spellings as ISO 8601. */
export function toIso(spelled: string): string {
  return spelled.replace(" ", "T").replace(" ", "");
}

export function fromIso(iso: string): string {
  return iso.replace("T", " ").replace(/(:[\d.]+)([+-]\d\d:\d\d)$/, "$1 $2");
}
