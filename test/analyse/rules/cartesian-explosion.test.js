import { describe, expect, test } from "vitest";
import { BADGE, findings, GROUPS, grade, managers, PHONES, people, SAMPLE_KEYS } from "../samples.js";

const RULE = "cartesian-explosion";
const REPORTS = "LEFT JOIN People r ON r.ManagerId = p.Id";
const IN_PERIOD = "AND p.HiredOn BETWEEN n.Since AND n.Until";
const LATEST = "AND n.Id = (SELECT MAX(Id) FROM Phones WHERE PersonId = p.Id)";
const TENANTS = people(
  "LEFT JOIN Phones n ON n.TenantId = p.TenantId AND n.PersonId = p.Id",
  "LEFT JOIN Notes o ON o.TenantId = p.TenantId AND o.PersonId = p.Id",
);

test.each([
  ["two collections", people(PHONES, GROUPS), "warning likely"],
  ["three", people(PHONES, GROUPS, REPORTS), "error likely"],
  [
    "two under a reference",
    `SELECT * FROM Badges b JOIN People p ON p.Id = b.PersonId ${PHONES} ${GROUPS}`,
    "warning likely",
  ],
  [
    "two under a collection",
    `SELECT * FROM Teams t JOIN People p ON p.TeamId = t.Id ${PHONES} ${GROUPS}`,
    "warning likely",
  ],
  [
    "two off different references",
    people(PHONES, "JOIN Teams t ON t.Id = p.TeamId JOIN Goals o ON o.TeamId = t.Id"),
    "warning likely",
  ],
  ["composite keys", TENANTS, "warning likely"],
  ["a key borrowed from a sibling", people(PHONES, "JOIN PersonGroups g ON g.PersonId = n.PersonId"), "warning likely"],
  ["a join that a constant may hold to one row", people(PHONES, "AND n.Kind = 'main'", GROUPS), "info possible"],
  [
    "names that do not say which side has the key",
    people(PHONES, "JOIN Notes o ON o.Author = p.Login"),
    "info possible",
  ],
  ["a join that a period may hold to one row", people(PHONES, IN_PERIOD, GROUPS), "info possible"],
  ["a join that a subquery may hold to one row", people(PHONES, LATEST, GROUPS), "info possible"],
  ["a list of keys in a table variable", people("JOIN @ids i ON i.Value = p.Id", PHONES), "info possible"],
  ["a list of keys in a temporary table", people("JOIN #ids i ON i.PersonId = p.Id", PHONES), "info possible"],
])("fires on %s", (_, sql, expected) => {
  expect(grade(RULE, sql)).toBe(expected);
});

test.each([
  ["one collection", people(PHONES)],
  ["a nested chain", people(PHONES, "LEFT JOIN Calls c ON c.PhoneId = n.Id LEFT JOIN Fees f ON f.CallId = c.Id")],
  ["one many-to-many", people(GROUPS, "LEFT JOIN Groups x ON x.Id = g.GroupId")],
  ["references", people(PHONES, "LEFT JOIN Teams t ON t.Id = p.TeamId LEFT JOIN Towns w ON w.Code = p.TownCode")],
  ["a key named for the table's last word", people(PHONES, "JOIN SalesRegion r ON r.RegionID = p.RegionID")],
  [
    "a star schema",
    "SELECT 1 FROM FactSales f JOIN DimDate d ON d.DateKey = f.DueDateKey JOIN DimShop s ON s.ShopKey = f.ShopKey",
  ],
  ["a shared key", people(PHONES, "LEFT JOIN Profiles f ON f.Id = p.Id")],
  [
    "a count",
    people(GROUPS, "LEFT JOIN (SELECT PersonId, COUNT(*) AS n FROM Phones GROUP BY PersonId) c ON c.PersonId = p.Id"),
  ],
  ["the latest row", people(GROUPS, "OUTER APPLY (SELECT TOP 1 * FROM Phones n WHERE n.PersonId = p.Id) t")],
  ["a test for no match", people(PHONES, GROUPS, "WHERE n.Id IS NULL")],
  ["EXISTS", people(GROUPS, "WHERE EXISTS (SELECT 1 FROM Phones n WHERE n.PersonId = p.Id)")],
  ["UNION ALL branches", `${people(PHONES)} UNION ALL ${people(GROUPS)}`],
  ["a statement for each", `${people(PHONES)}; ${people(GROUPS)}`],
  [
    "EF Core's references on a FromSql query",
    "SELECT [m].[Id] FROM (SELECT * FROM People) AS [m] LEFT JOIN [Badges] AS [b] ON [m].[Id] = [b].[PersonId] " +
      "LEFT JOIN [Desks] AS [d] ON [m].[Id] = [d].[PersonId]",
  ],
])("is quiet on %s", (_, sql) => {
  expect(grade(RULE, sql)).toBe("");
});

test("its thresholds move", () => {
  expect(grade(RULE, people(PHONES, GROUPS), { collectionsWarning: 3 })).toBe("");
  expect(grade(RULE, people(PHONES, GROUPS), { collectionsError: 2 })).toBe("error likely");
});

describe("with known keys", () => {
  const withTable = (table) => ({ tables: [...SAMPLE_KEYS.tables, table] });
  test.each([
    ["two collections are certain", people(PHONES, GROUPS), SAMPLE_KEYS, "warning certain"],
    ["a one-to-one goes away", people(BADGE, GROUPS), SAMPLE_KEYS, ""],
    ["a unique key that a constant completes goes away", people(PHONES, GROUPS, "AND g.GroupId = 3"), SAMPLE_KEYS, ""],
    [
      "a collection that its name hid appears",
      people(PHONES, "JOIN Salaries s ON s.Id = p.Id"),
      withTable({ name: "Salaries", uniqueKeys: [["Id", "Year"]] }),
      "warning certain",
    ],
    [
      "a composite unique key is a reference",
      TENANTS,
      withTable({ name: "Notes", uniqueKeys: [["PersonId", "TenantId"]] }),
      "",
    ],
    ["a key that a subquery gives is a reference", people(PHONES, LATEST, GROUPS), SAMPLE_KEYS, ""],
    ["so is one that an expression completes", people(PHONES, GROUPS, "AND g.GroupId = p.Id + 1"), SAMPLE_KEYS, ""],
    [
      "but not an expression of the row itself",
      people(PHONES, "AND n.Id = LEN(n.Number)", GROUPS),
      SAMPLE_KEYS,
      "warning certain",
    ],
    ["a period leaves it in doubt", people(PHONES, IN_PERIOD, GROUPS), SAMPLE_KEYS, "info possible"],
    ["an unknown table is guessed", people(PHONES, "JOIN Notes o ON o.PersonId = p.Id"), SAMPLE_KEYS, "warning likely"],
    [
      "so is one in another schema",
      people(GROUPS, BADGE.replace("Badges", "old.Badges")),
      SAMPLE_KEYS,
      "warning likely",
    ],
    ["or database", people(GROUPS, BADGE.replace("Badges", "Old.dbo.Badges")), SAMPLE_KEYS, "warning likely"],
  ])("%s", (_, sql, keys, expected) => {
    expect(grade(RULE, sql, { keys })).toBe(expected);
  });
});

test.each([
  ["Badges.PersonId", ""],
  ["dbo.badges.personid", ""],
  ["[Badges].[PersonId]", ""],
  ["Badges.Id", "warning likely"],
])("oneToOne %s leaves %j", (name, expected) => {
  expect(grade(RULE, people(BADGE, GROUPS), { oneToOne: [name] })).toBe(expected);
});

test("the fix names the foreign key that may be a one-to-one, and not the tenant's", () => {
  expect(findings(RULE, TENANTS)[0].fix).toContain("`--one-to-one Phones.PersonId`");
});

test.each([
  ["[Name Badges]", '"Name Badges.PersonId"'],
  ["[Shop$Badges]", "'Shop$Badges.PersonId'"],
  ["[Old.Badges]", '"[Old.Badges].[PersonId]"'],
])("the flag that the fix gives for %s clears the finding", (table, flag) => {
  const sql = people(
    BADGE.replace("Badges", () => table),
    GROUPS,
  );
  expect(findings(RULE, sql)[0].fix).toContain(`--one-to-one ${flag}`);
  expect(grade(RULE, sql, { oneToOne: [flag.slice(1, -1)] })).toBe("");
});

test("on a recursive path, the fix does not offer splitting alone", () => {
  expect(findings(RULE, managers(3, true))[0].fix).toMatch(/^First take the recursive path out/);
});

test.each([
  ["no index", [], true],
  ["an index that starts with another column", [["Number", "PersonId"]], true],
  ["an index", [["PersonId", "Number"]], false],
])("a foreign key with %s gets a CREATE INDEX: %j %s", (_, indexes, advised) => {
  const keys = { tables: [{ name: "Phones", uniqueKeys: [["Id"]], foreignKeys: [["PersonId"]], indexes }] };
  const advice = "has no index:\n\n    CREATE INDEX [IX_Phones_PersonId] ON [dbo].[Phones] ([PersonId]);";
  expect(findings(RULE, people(PHONES, GROUPS), { keys })[0].fix.includes(advice)).toBe(advised);
});
