import eslint from "@eslint/js";
import typescript from "typescript-eslint";

export default typescript.config(eslint.configs.recommended, typescript.configs.strict, {
  files: ["src/**"],
  rules: {
    "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
  },
});
