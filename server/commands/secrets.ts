const SECRET = /secret|password|token|access[._]?key/i;

/** A setting's or a property's value as it may be shown: hidden, in Spark's words, if it or its key names a secret. */
export const redacted = (key: string, value: string): string =>
  SECRET.test(key) || /password=/i.test(value) ? '*********(redacted)' : value;
