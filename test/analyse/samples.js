// SQL and logs over the sample database's tables, and short ways to say what was found in them.
import { analyse } from "../../src/analyse/analyse.js";

export const PHONES = "LEFT JOIN Phones n ON n.PersonId = p.Id";
export const GROUPS = "LEFT JOIN PersonGroups g ON g.PersonId = p.Id";
export const BADGE = "LEFT JOIN Badges b ON b.PersonId = p.Id";

export const people = (...rest) => `SELECT * FROM People p ${rest.join(" ")}`;
export const range = (count, each) => Array.from({ length: count }, (_, index) => each(index));

/** A person and `depth` managers as EF Core joins them, with each manager's groups if asked. */
export function managers(depth, withGroups = false) {
  const groups = withGroups ? range(depth, (n) => n + depth + 1) : [];
  return [
    "SELECT [p0].[Id], [p0].[Name]",
    "FROM [People] AS [p0]",
    ...range(depth, (n) => `LEFT JOIN [People] AS [p${n + 1}] ON [p${n}].[ManagerId] = [p${n + 1}].[Id]`),
    ...groups.map((n) => `LEFT JOIN [PersonGroups] AS [p${n}] ON [p${n - depth}].[Id] = [p${n}].[PersonId]`),
    `ORDER BY ${["[p0].[Id]", ...groups.map((n) => `[p${n}].[GroupId]`)].join(", ")}`,
  ].join("\n");
}

/** One entry of EF Core's console log. `at` is milliseconds after ten o'clock. */
export function entry(sql, { values = {}, ms = 1, request, at, opening = "Executed DbCommand" } = {}) {
  const time = at === undefined ? "" : `${new Date(36_000_000 + at).toISOString().slice(11, 23)} `;
  const parameters = Object.entries(values).map(([name, value]) => `@${name}='${value}'`);
  const body = [
    ...(request === undefined ? [] : [`=> RequestPath:/people RequestId:${request}`]),
    `${opening} (${ms}ms) [Parameters=[${parameters.join(", ")}], CommandType='Text', CommandTimeout='30']`,
    sql,
  ];
  return `${time}info: Microsoft.EntityFrameworkCore.Database.Command[20101]\n${body.join("\n").replace(/^/gm, "      ")}\n`;
}

export const findings = (rule, text, options) =>
  analyse([text].flat().join(""), options).findings.filter((finding) => finding.rule === rule);

/** Such as `warning likely`, or an empty string if the rule is quiet. */
export const grade = (rule, text, options) =>
  findings(rule, text, options)
    .map(({ severity, confidence }) => `${severity} ${confidence}`)
    .join(", ");

/** The SQL that a fix prints. */
export const codeIn = (fix) => fix.match(/^ {4}.*$/gm).join("\n");

export const SAMPLE_KEYS = {
  tables: [
    { name: "People", uniqueKeys: [["Id"]] },
    { name: "Groups", uniqueKeys: [["Id"]] },
    { name: "PersonGroups", uniqueKeys: [["PersonId", "GroupId"]] },
    { name: "Phones", uniqueKeys: [["Id"]] },
    { name: "Badges", uniqueKeys: [["Id"], ["PersonId"]] },
  ],
};
