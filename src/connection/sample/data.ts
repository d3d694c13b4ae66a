// The sample data. Every person in it is made up.

export const SAMPLE_SCHEMA = `
CREATE TABLE People (
  Id INTEGER PRIMARY KEY,
  Name nvarchar(100) NOT NULL COLLATE NOCASE,
  Email nvarchar(200) COLLATE NOCASE,
  ManagerId int REFERENCES People (Id),
  HiredOn date NOT NULL,
  Salary decimal REAL(10,2) -- Without REAL, a whole amount would divide as an integer.
);
CREATE INDEX IX_People_ManagerId ON People (ManagerId);
CREATE TABLE Groups (Id INTEGER PRIMARY KEY, Name nvarchar(100) NOT NULL COLLATE NOCASE);
CREATE TABLE PersonGroups (
  PersonId int NOT NULL REFERENCES People (Id),
  GroupId int NOT NULL REFERENCES Groups (Id),
  PRIMARY KEY (PersonId, GroupId)
);
CREATE INDEX IX_PersonGroups_GroupId ON PersonGroups (GroupId);
CREATE TABLE Phones (
  Id INTEGER PRIMARY KEY,
  PersonId int NOT NULL REFERENCES People (Id),
  Number varchar(20) NOT NULL COLLATE NOCASE
);
CREATE INDEX IX_Phones_PersonId ON Phones (PersonId);
CREATE TABLE Badges (
  Id INTEGER PRIMARY KEY,
  PersonId int NOT NULL REFERENCES People (Id),
  Code varchar(10) NOT NULL COLLATE NOCASE
);
CREATE UNIQUE INDEX IX_Badges_PersonId ON Badges (PersonId);`;

/** The names of the text columns, on which SQLite's `+` would add. */
export const TEXT_COLUMNS: readonly string[] = ["NAME", "EMAIL", "NUMBER", "CODE", "HIREDON"];

const NAMES = [
  "Mara Voss, Tomás Ibarra, Zoë Lindqvist, Kofi Adjei, 林 美咲, Ada, Grace Ames, Siobhán O'Dea, Noor Haddad",
  "Łukasz Wrona, Priya Nair, Émile Carrel, Hana Dvořák, Jonas Eide, Olu Bankole, 김하늘, Inês Roque, Teo Marin",
  "Yusuf Aydın, Freya Holt, Дарья Лисова, Ben Okoro, Lena Brandt, Ravi Menon, Chloé Faure, Sam Whitlock",
  "Ana Petrić, Ivo Kask, Nia Pryce, Omar Saleh, Eleni Vrana, Finn Tierney, Mei Tan, Björn Alm, Rosa Quiroga, Kit Lowe",
].flatMap((line) => line.split(", "));

const GROUPS = ["Engineering", "Finance", "On call", "Fire wardens", "Book club", "Cycling", "Mentors", "Café crew"];

type Values = readonly (string | number | null)[];

function person(name: string, id: number): Values {
  const email = id % 9 === 5 ? null : `person${id}@example.com`;
  // The first seven are one chain. The rest hang off it.
  const manager = id === 1 ? null : id <= 7 ? id - 1 : 1 + ((id * 5) % Math.min(id - 1, 11));
  const hiredOn = new Date(Date.UTC(2012, 0, 9 + id * 127)).toISOString().slice(0, 10);
  // Whole quarters, which SQLite's floating point adds exactly.
  const salary =
    id % 13 === 7 ? null : id <= 6 ? 51_000 + (6 - id) * 14_250.5 : 38_000 + ((id * 7919) % 23_000) + (id % 4) / 4;
  return [id, name, email, manager, hiredOn, salary];
}

export function sampleRows(): Readonly<Record<string, readonly Values[]>> {
  const ids = NAMES.map((_, index) => index + 1);
  const some = (count: number): number[] => Array.from({ length: count }, (_, index) => index);
  const phones = ids.flatMap((id) => some(id % 12 === 0 ? 0 : 2 + (id % 3)).map(() => id));
  return {
    People: NAMES.map((name, index) => person(name, index + 1)),
    Groups: GROUPS.map((name, index) => [index + 1, name]),
    PersonGroups: ids.flatMap((id) =>
      some(id % 17 === 0 ? 0 : 2 + (id % 4)).map((n) => [id, 1 + ((id + n * 3) % GROUPS.length)]),
    ),
    Phones: phones.map((id, index) => [index + 1, id, `07700 900${`${index}`.padStart(3, "0")}`]),
    Badges: ids.filter((id) => id % 6 !== 0).map((id, index) => [index + 1, id, `B-${1000 + id * 37}`]),
  };
}
