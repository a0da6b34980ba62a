declare module '*.wasm' {
  /** The bundler embeds the file as hex. */
  const hex: string;
  export default hex;
}
