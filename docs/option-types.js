// Finds the options types of a module by rule, so that a new one is tested and pinned without being listed.
import ts from 'typescript';

const isOurs = (symbol) =>
  symbol.declarations?.some((node) => !/\/node_modules\/(?!micromirror\/)/.test(node.getSourceFile().fileName)) ?? true;

/**
 * The members of each options type, by a label for it. An options type is an export whose name ends in `Options`, or
 * the type of a parameter called `options` or `settings` of an exported function, class or method.
 */
export function findOptionTypes(checker, sourceFile) {
  const found = new Map();
  const add = (label, type) => {
    const parts = (type.isUnion() ? type.types : [type]).filter(
      (part) => part.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection) && !checker.isArrayLikeType(part),
    );
    const members = parts.flatMap((part) => part.getProperties()).filter(isOurs);
    if (members.length > 0) found.set(label, [...(found.get(label) ?? []), ...members]);
  };
  const addParameters = (label, type) => {
    const signatures = [...type.getCallSignatures(), ...type.getConstructSignatures()];
    for (const parameter of signatures.flatMap(({ parameters }) => parameters)) {
      const typeName = parameter.valueDeclaration?.type?.getText() ?? '';
      if (/(options|settings)$/i.test(parameter.name) || /Options$/.test(typeName)) {
        add(`${label}()`, checker.getTypeOfSymbol(parameter));
      }
    }
  };
  const module = checker.getSymbolAtLocation(sourceFile);
  for (const alias of module ? checker.getExportsOfModule(module) : []) {
    const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
    if (symbol.flags & ts.SymbolFlags.Value) addParameters(alias.name, checker.getTypeOfSymbol(symbol));
    if (!(symbol.flags & ts.SymbolFlags.Type)) continue;
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    if (alias.name.endsWith('Options')) add(alias.name, type);
    for (const member of type.getProperties().filter(isOurs)) {
      if (!member.name.startsWith('#')) addParameters(`${alias.name}.${member.name}`, checker.getTypeOfSymbol(member));
    }
  }
  return found;
}
