import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const modules = new Map<string, WebAssembly.Module>();

/** A new instance, with its own memory, of the kernel built from kernels/NAME/. A thread compiles each kernel once. */
export function instantiateKernel<Exports>(name: string): Exports {
  let module = modules.get(name);
  if (!module) {
    const path = createRequire(import.meta.url).resolve(`#dist/kernels/${name}.wasm`);
    module = new WebAssembly.Module(readFileSync(path));
    modules.set(name, module);
  }
  return new WebAssembly.Instance(module).exports as Exports;
}
