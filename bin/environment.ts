/** Options from SKEP_* variables, as a container gets them: --data-dir from SKEP_DATA_DIR, and so on. */

type Options = Readonly<Record<string, { readonly type: 'string'; readonly multiple?: boolean }>>;
type Values<Given extends Options> = {
  -readonly [Name in keyof Given]?: Given[Name]['multiple'] extends true ? string[] : string;
};

/** Kubernetes and Docker's links set SKEP_PORT to such an address beside any service that is called skep. */
const SERVICE_ADDRESS = /^tcp:\/\//;

/** The values of a repeatable option are separated by semicolons or line ends. */
export function flagsFromEnvironment<Given extends Options>(options: Given): Values<Given> {
  const pairs = Object.entries(options).flatMap(([name, { multiple }]) => {
    const value = process.env[`SKEP_${name.toUpperCase().replaceAll('-', '_')}`];
    if (!value || SERVICE_ADDRESS.test(value)) return [];
    return [
      [
        name,
        multiple
          ? value
              .split(/[;\n]/)
              .map((part) => part.trim())
              .filter(Boolean)
          : value,
      ],
    ];
  });
  return Object.fromEntries(pairs) as Values<Given>;
}
