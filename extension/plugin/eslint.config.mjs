import js from '@eslint/js'
import vue from 'eslint-plugin-vue'
import typescript from 'typescript-eslint'

export default [
  { ignores: ['**/dist/', '**/schema.d.ts'] },
  js.configs.recommended,
  ...typescript.configs.strict,
  ...vue.configs['flat/recommended-error'],
  vue.configs['no-layout-rules'],
  {
    languageOptions: { parserOptions: { parser: typescript.parser } },
    rules: {
      'no-undef': 'off', // TypeScript checks this.
      'vue/require-default-prop': 'off',
      'vue/no-v-html': 'error',
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map(property => ({ property, message: 'Text stays text.' }))
      ]
    }
  },
  { files: ['test/browser/host/**'], rules: { 'vue/one-component-per-file': 'off', 'vue/require-prop-types': 'off' } },
  {
    files: ['extension/plugin/src/**'],
    rules: {
      'no-console': 'error',
      'vue/no-bare-strings-in-template': 'error'
    }
  }
]
