import fc from "fast-check";
import { expect, test } from "vitest";
import { lexemeAt, lexemeOf } from "../../src/analyse/joins/lexeme.js";
import { outline } from "../../src/analyse/joins/outline.js";
import { readShape } from "../../src/analyse/joins/query-shape.js";
import { KnownKeys } from "../../src/analyse/known-keys.js";
import { Scanner } from "../../src/tsql/scanner.js";
import { GROUPS, PHONES, people } from "./samples.js";

const MARKS = { one: "", many: "*", either: "?", unknown: "~" };
const shapeOf = (sql) => readShape(sql, new KnownKeys(undefined, []));

/** `*` marks a collection, `?` a join that may be one, and `~` a join by no key. */
function spell({ table, link, children }) {
  return `${MARKS[link?.cardinality ?? "one"]}${table.name}${children.length > 0 ? `(${children.map(spell).join(" ")})` : ""}`;
}

const SIBLINGS = "People(*Phones *PersonGroups)";

test.each([
  ["aliases", people(PHONES, GROUPS), SIBLINGS],
  ["no aliases", "SELECT 1 FROM People JOIN Phones ON People.Id = Phones.PersonId", "People(*Phones)"],
  ["lower case", "select 1 from people P join phones N on n.person_id = p.id", "people(*phones)"],
  ["double quotes", 'SELECT 1 FROM "a" "x" JOIN "b" "y" ON "y"."id" = "x"."bId"', "a(b)"],
  ["backticks", "SELECT 1 FROM `a` x JOIN `b` y ON y.`id` = x.`bId`", "a(b)"],
  ["escaped brackets", "SELECT 1 FROM [a]]b] x JOIN Staff.dbo.[c.d] y ON y.Id = x.OtherId", "a]b(c.d)"],
  [
    "commas",
    "SELECT 1 FROM People p, Phones n, PersonGroups g WHERE n.PersonId = p.Id AND g.PersonId = p.Id",
    SIBLINGS,
  ],
  [
    "hints",
    "SELECT 1 FROM People p WITH (NOLOCK) LEFT HASH JOIN Phones n (NOLOCK) ON n.PersonId = p.Id",
    "People(*Phones)",
  ],
  ["a temporal table", `SELECT 1 FROM People FOR SYSTEM_TIME AS OF @t AS p ${PHONES}`, "People(*Phones)"],
  [
    "JOIN in strings and comments",
    `SELECT ' JOIN x' /* JOIN y */ FROM People p -- JOIN z\n${PHONES}`,
    "People(*Phones)",
  ],
  ["LEFT as a function", people(PHONES, "AND LEFT(n.Number, 1) <> '0'", GROUPS), SIBLINGS],
  ["a renamed column", people("LEFT JOIN (SELECT PersonId AS Who FROM Phones) t ON t.Who = p.Id"), "People(*Phones)"],
  [
    "joins in a derived table",
    people(
      "LEFT JOIN (SELECT g.PersonId FROM PersonGroups g JOIN Groups x ON x.Id = g.GroupId) t ON t.PersonId = p.Id",
    ),
    "People(*PersonGroups(Groups))",
  ],
  [
    "a derived table joined by its second table",
    people(
      "LEFT JOIN (SELECT g.PersonId FROM Groups x JOIN PersonGroups g ON x.Id = g.GroupId) t ON t.PersonId = p.Id",
    ),
    "People(*PersonGroups(Groups))",
  ],
  [
    "joins in parentheses",
    people("LEFT JOIN (PersonGroups g JOIN Groups x ON x.Id = g.GroupId) ON g.PersonId = p.Id"),
    "People(*PersonGroups(Groups))",
  ],
  [
    "two ON clauses in a row",
    people("LEFT JOIN PersonGroups g JOIN Groups x ON x.Id = g.GroupId ON g.PersonId = p.Id"),
    "People(*PersonGroups(Groups))",
  ],
  ["APPLY", people("OUTER APPLY (SELECT TOP 3 * FROM Phones n WHERE n.PersonId = p.Id) t"), "People(*Phones)"],
  [
    "APPLY of one row",
    people("OUTER APPLY (SELECT TOP (1) * FROM Phones n WHERE n.PersonId = p.Id) t"),
    "People(Phones)",
  ],
  [
    "the first of each partition",
    people(
      "LEFT JOIN (SELECT * FROM (SELECT PersonId, ROW_NUMBER() OVER (PARTITION BY PersonId ORDER BY Id) AS r FROM Phones) a",
      "WHERE a.r <= 1) t ON t.PersonId = p.Id",
    ),
    "People(Phones)",
  ],
  [
    "CTEs",
    `WITH n (PersonId) AS (SELECT OwnerId FROM Phones) ${people("JOIN n ON n.PersonId = p.Id", GROUPS)}`,
    SIBLINGS,
  ],
  ["UNION ALL", `${people(PHONES)} UNION ALL ${people(GROUPS)}`, "People(*Phones) People(*PersonGroups)"],
  ["a borrowed key", people(PHONES, "JOIN PersonGroups g ON g.PersonId = n.PersonId"), SIBLINGS],
  ["a cross join", people("CROSS JOIN Groups x"), "People(~Groups)"],
  ["a join by an expression", people("JOIN People q ON q.Id = p.Id + 1"), "People(~People)"],
  ["UPDATE", `UPDATE p SET Name = '' FROM People p ${PHONES}`, "People(*Phones)"],
  ["a keyword as a column", `SELECT p.From, p.Order FROM People p ${PHONES}`, "People(*Phones)"],
  ["a shortened select list", `SELECT ... FROM People p ${PHONES} ${GROUPS}`, SIBLINGS],
])("reads %s", (_, sql, tree) => {
  const { roots, facts } = shapeOf(sql);
  expect([roots.map(spell).join(" "), facts.partial]).toEqual([tree, false]);
});

test.each([
  ["in a name", people(PHONES, GROUPS, "LEFT JOIN [Bad"), SIBLINGS],
  ["in a derived table", people(PHONES, GROUPS, "WHERE p.Id IN (SELECT"), SIBLINGS],
  ["before ON", people(PHONES, "LEFT JOIN Badges b"), "People(*Phones ~Badges)"],
  ["in the select list", `Name FROM People p ${PHONES} ${GROUPS}`, SIBLINGS],
  ["among the joins", `${PHONES} ${GROUPS}`, "p(*Phones *PersonGroups)"],
])("a statement cut off %s gives what is left, as partial", (_, sql, tree) => {
  const { roots, facts } = shapeOf(sql);
  expect([roots.map(spell).join(" "), facts.partial]).toEqual([tree, true]);
});

test.each([
  ["SELECT a FROM t WHERE b = 1", "select A\nfrom T /* why */ where b = N'x'", true],
  ["SELECT a FROM t WHERE b IN (1, 2)", "SELECT a FROM t WHERE b IN (@a, @b, -3)", true],
  ["SELECT TOP (5) a FROM t", "SELECT TOP (@n) a FROM t", true],
  ["SELECT TOP (5) a FROM t", "SELECT TOP (1) a FROM t", false],
  ["SELECT a FROM t WHERE b = 1", "SELECT a FROM t WHERE c = 1", false],
])("%j and %j have one shape: %s", (a, b, same) => {
  expect(outline(a)[0].shape === outline(b)[0].shape).toBe(same);
});

test.each([
  ["SELECT 1 SELECT 2; UPDATE t SET a = 1 DELETE t", ["read", "read", "change", "change"]],
  ["SELECT 1 UNION ALL SELECT 2", ["read"]],
  ["SET NOCOUNT ON INSERT t SELECT 1 SELECT 2", ["declare", "insert", "read"]],
  ["WITH a AS (SELECT 1) DELETE t", ["change"]],
  ["CREATE PROCEDURE p AS SELECT 1; SELECT 2", ["other"]],
])("%j is the statements %j", (sql, kinds) => {
  expect(outline(sql).map(({ kind }) => kind)).toEqual(kinds);
});

test("a remembered token equals one that is read afresh", () => {
  const piece = fc.oneof(
    fc.constantFrom(" ", "[Aa]", "[BB]", "Aa", "BB", "join", "'", "]", "."),
    fc.string({ unit: "binary" }),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 60 }), (pieces) => {
      const scanner = new Scanner(pieces.join(""), { backticks: true });
      for (let kind = scanner.next(); kind; kind = scanner.next()) {
        const { text, start, end } = scanner;
        const spelt = ({ hash, ...rest }) => [rest, hash?.digest()];
        expect(spelt(lexemeAt(kind, text, start, end))).toEqual(spelt(lexemeOf(kind, text.slice(start, end))));
      }
    }),
  );
});
