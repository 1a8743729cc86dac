const SECRET = /secret|password|token|access[._]?key/i;

/** A setting's or a property's value as it may be shown: hidden, in Spark's words, if it or its key names a secret. */
export const redacted = (key: string, value: string): string =>
  SECRET.test(key) || /password=/i.test(value) ? '*********(redacted)' : value;

const QUOTED = String.raw`'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"`;
const SECRET_KEY = String.raw`(?:${SECRET.source})[\w.-]{0,80}`;
/** As an option or a property, and as `key=value` in a URL. */
const SECRET_VALUE = new RegExp(
  String.raw`(${SECRET_KEY}['"\x60]?(?:\s*=\s*|\s+))(?:${QUOTED})|(password=)[^\s&;'"]+`,
  'gi',
);
const SECRET_SETTING = new RegExp(String.raw`(\bset\s+\S{0,200}?${SECRET_KEY}\x60?\s*=)(?!\s*['"]).*`, 'gi');

/** A statement as other users may see it. */
export const withoutSecrets = (sql: string): string =>
  SECRET.test(sql) ? sql.replace(SECRET_SETTING, '$1***').replace(SECRET_VALUE, '$1$2***') : sql;
