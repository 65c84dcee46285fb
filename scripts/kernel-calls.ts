/**
 * A kernel's signatures stand once, in its AssemblyScript. This writes the typed calls that TypeScript makes, with
 * named arguments wherever there are many.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const SOURCE = 'src/engine/kernels';
const MOST_POSITIONAL = 5;
/** A model and the bases call these, so their calls stand above both. */
const ABOVE_ENGINES = ['survey', 'prolate'];

interface Signature {
  name: string;
  parameters: { name: string; type: string }[];
  returns: string;
}

const typeOf = (given: string) => ({ bool: 'boolean', void: 'void' })[given] ?? 'number';

function signaturesIn(source: string): Signature[] {
  return [...source.matchAll(/^export function (\w+)\(([^)]*)\): (\w+)/gm)].map(([, name, list, returns]) => ({
    name,
    parameters: [...list.matchAll(/(\w+): (\w+)/g)].map(([, own, type]) => ({ name: own, type: typeOf(type) })),
    returns: typeOf(returns),
  }));
}

function exportsOf(kernel: string): Signature[] {
  const read = (file: string) => readFileSync(join(SOURCE, kernel, `${file}.ts`), 'utf8');
  const index = read('index');
  const passedOn = [...index.matchAll(/^export \{([^}]*)\} from '(.*)';/gm)].flatMap(([, names, file]) =>
    signaturesIn(read(file)).filter(({ name }) => names.split(/[\s,]+/).includes(name)),
  );
  return [...passedOn, ...signaturesIn(index)];
}

function callsOf(kernel: string): string {
  const signatures = exportsOf(kernel);
  const typed = ({ parameters }: Signature) => parameters.map(({ name, type }) => `${name}: ${type}`);
  const call = (signature: Signature) => {
    const { name, parameters } = signature;
    if (parameters.length <= MOST_POSITIONAL) return `${name}: raw.${name}`;
    const passed = parameters.map((parameter) => `given.${parameter.name}`);
    return `${name}: (given: { ${typed(signature).join('; ')} }) =>\n      raw.${name}(${passed.join(', ')})`;
  };
  return [
    `// Written by scripts/kernel-calls.ts from kernels/${kernel}, where each function is described. Do not edit.`,
    "import { instantiateKernel } from '../../wasm/instance.js';\n",
    'interface Exports {\n  memory: WebAssembly.Memory;',
    ...signatures.map((one) => `  ${one.name}(${typed(one).join(', ')}): ${one.returns};`),
    '}\n\nexport function createKernel() {',
    `  const raw = instantiateKernel<Exports>('${kernel}');`,
    '  return {\n    memory: raw.memory,',
    ...signatures.map((one) => `    ${call(one)},`),
    '  };\n}\n\nexport type Kernel = ReturnType<typeof createKernel>;\n',
  ].join('\n');
}

/** The text of each file of calls, by its path. */
export function kernelCalls(): Map<string, string> {
  const kernels = readdirSync(SOURCE).filter((kernel) => readdirSync(join(SOURCE, kernel)).includes('index.ts'));
  const folderOf = (kernel: string) => (ABOVE_ENGINES.includes(kernel) ? 'wasm' : 'engine');
  return new Map(kernels.map((kernel) => [`src/${folderOf(kernel)}/calls/${kernel}.ts`, callsOf(kernel)]));
}
