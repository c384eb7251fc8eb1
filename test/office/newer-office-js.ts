/** Runs in the page. The last office.js on npm is older than Microsoft's hosted one, and lacks `Range.valuesAsJson` and `mergeUndoGroup`. */
export function addNewerMembers() {
  addEventListener("DOMContentLoaded", () =>
    window.Office?.onReadyInternal(() => {
      const { run } = window.Excel;
      window.Excel.run = async (options, ...rest) => {
        if (!options.mergeUndoGroup) return run(options, ...rest);
        await window["excelGroupUndo"](true);
        return run(options, ...rest).finally(() => window["excelGroupUndo"](false));
      };
      const { prototype } = window.Excel.Range;
      const handleResult = prototype._handleResult;
      prototype._handleResult = function (result) {
        handleResult.call(this, result);
        if (result?.ValuesAsJson) this.valuesAsJson = result.ValuesAsJson;
      };
    }),
  );
}
