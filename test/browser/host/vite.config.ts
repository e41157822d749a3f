import { defineConfig } from 'vite'

export default defineConfig({
  // Like Datashare, with the template compiler.
  resolve: { alias: { vue: 'vue/dist/vue.esm-bundler.js' } },
  define: { __VUE_OPTIONS_API__: true, __VUE_PROD_DEVTOOLS__: false, __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: false },
  css: { preprocessorOptions: { scss: { quietDeps: true, silenceDeprecations: ['import', 'global-builtin'] } } },
  build: { minify: false, reportCompressedSize: false, chunkSizeWarningLimit: Infinity }
})
