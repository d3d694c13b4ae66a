import { SqlppError } from "../../errors.js";
import { type Address, parseAddress } from "./address.js";

export type Encryption = "mandatory" | "optional" | "strict";
export type Authentication =
  "sql" | "entra-password" | "entra-default" | "entra-managed-identity" | "entra-service-principal";

/** What one source of settings gave. Nothing is required until the sources have been merged. */
export interface SettingFields {
  server?: string;
  database?: string;
  user?: string;
  password?: string;
  integratedSecurity?: boolean;
  authentication?: Authentication;
  tenantId?: string;
  clientId?: string;
  encrypt?: Encryption;
  trustServerCertificate?: boolean;
  hostNameInCertificate?: string;
  applicationName?: string;
  workstationId?: string;
  language?: string;
  readOnlyIntent?: boolean;
  multiSubnetFailover?: boolean;
  packetSize?: number;
  loginTimeoutSeconds?: number;
  timeoutSeconds?: number;
}

export type Login =
  | { readonly method: "sql"; readonly user: string; readonly password: string }
  | { readonly method: "ntlm"; readonly domain: string; readonly user: string; readonly password: string }
  | {
      readonly method: "entra-password";
      readonly user: string;
      readonly password: string;
      readonly clientId: string;
      readonly tenantId: string;
    }
  | {
      readonly method: "entra-service-principal";
      readonly clientId: string;
      readonly tenantId: string;
      readonly password: string;
    }
  | { readonly method: "entra-default" | "entra-managed-identity"; readonly clientId: string | undefined };

type LoginField = "server" | "user" | "password" | "integratedSecurity" | "authentication" | "tenantId" | "clientId";

export interface ConnectionSettings extends Address, Readonly<Omit<SettingFields, LoginField>> {
  readonly login: Login;
  readonly encrypt: Encryption;
  /** For each of these, 0 means no limit. */
  readonly loginTimeoutSeconds: number;
  readonly timeoutSeconds: number;
}

function required(value: string | undefined, message: string): string {
  if (!value) throw new SqlppError("SETTINGS", message);
  return value;
}

export function needsPassword({ user, password, authentication }: SettingFields): boolean {
  return (
    Boolean(user) &&
    password === undefined &&
    authentication !== "entra-default" &&
    authentication !== "entra-managed-identity"
  );
}

function loginOf(fields: SettingFields): Login {
  const { authentication = "sql", password } = fields;
  if (fields.integratedSecurity) {
    throw new SqlppError(
      "SETTINGS",
      "Integrated Security is not supported. Give a SQL login, or a Windows login as -U 'DOMAIN\\user' with its password.",
    );
  }
  if (authentication === "entra-default" || authentication === "entra-managed-identity") {
    return { method: authentication, clientId: fields.clientId || fields.user || undefined };
  }
  const user = required(fields.user, "No user was given. Give -U, SQLPP_USER, or User ID in the connection string.");
  if (password === undefined) {
    throw new SqlppError(
      "SETTINGS",
      "No password was given. Set SQLPP_PASSWORD, put Password in the connection string, or run on a terminal to be asked.",
    );
  }
  if (authentication === "entra-service-principal") {
    const [clientId = "", tenant] = user.split("@");
    const tenantId = required(
      fields.tenantId || tenant,
      "A service principal needs its tenant. Add Tenant ID to the connection string.",
    );
    return { method: authentication, clientId, tenantId, password };
  }
  if (authentication === "entra-password") {
    const clientId = required(
      fields.clientId,
      "Active Directory Password needs a registered application. Add its Client ID to the connection string.",
    );
    return { method: authentication, user, password, clientId, tenantId: fields.tenantId || "organizations" };
  }
  const [, domain, account] = /^([^\\]+)\\(.+)$/.exec(user) ?? [];
  return domain && account ? { method: "ntlm", domain, user: account, password } : { method: "sql", user, password };
}

/** Checks merged fields as a whole, and fills in the defaults. */
export function completeSettings(fields: SettingFields): ConnectionSettings {
  const {
    server,
    user: _u,
    password: _p,
    integratedSecurity: _i,
    authentication: _a,
    tenantId: _t,
    clientId: _c,
    ...rest
  } = fields;
  const address = parseAddress(
    required(server?.trim(), "No server was given. Give -S, SQLPP_SERVER, or Server in the connection string."),
  );
  return {
    encrypt: "mandatory",
    loginTimeoutSeconds: 15,
    timeoutSeconds: 0,
    ...rest,
    ...address,
    login: loginOf(fields),
  };
}

export function serverName({ host, instance, port }: Address): string {
  return `${host}${instance ? `\\${instance}` : ""}${port ? `,${port}` : ""}`;
}
