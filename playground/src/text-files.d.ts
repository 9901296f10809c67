// The bundler turns an imported program into its text.
declare module "*.aps" {
  const text: string;
  export default text;
}
declare module "*.fun" {
  const text: string;
  export default text;
}
