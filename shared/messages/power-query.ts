/** Connecting Power BI or Excel to a folder. Steps stand one to a line, with the menus' names in that language. */
export const POWER_QUERY = {
  connect_command: ['Connect Power BI or Excel…', 'Conectar Power BI o Excel…'],
  connect_title: ['Connect Power BI or Excel', 'Conectar Power BI o Excel'],
  connect_about: ['The query reads this folder’s clean rows, of all dates and countries. Paste it once: “Refresh” then brings in each later export.', 'La consulta lee las filas limpias de esta carpeta, de todas las fechas y países. Péguela una sola vez: «Actualizar» trae después cada nueva exportación.'],
  connect_query: ['Query', 'Consulta'],
  connect_copy: ['Copy the query', 'Copiar la consulta'],
  connect_copied: ['The query is on the clipboard.', 'La consulta está en el portapapeles.'],
  power_bi_steps: ['Choose Home → Get data → Blank query.\nChoose Home → Advanced Editor.\nPaste the query in place of all the text, and choose Done.\nChoose Close & Apply.', 'Elija Inicio → Obtener datos → Consulta en blanco.\nElija Inicio → Editor avanzado.\nPegue la consulta en lugar de todo el texto y elija Listo.\nElija Cerrar y aplicar.'],
  power_bi_note: ['Amounts are in each country’s own currency: do not add them across countries.', 'Los importes están en la moneda de cada país: no los sume entre países.'],
  excel_steps: ['Choose Data → Get Data → From Other Sources → Blank Query.\nChoose Home → Advanced Editor.\nPaste the query in place of all the text, and choose Done.\nChoose Close & Load.', 'Elija Datos → Obtener datos → De otras fuentes → Consulta en blanco.\nElija Inicio → Editor avanzado.\nPegue la consulta en lugar de todo el texto y elija Listo.\nElija Cerrar y cargar.'],
  excel_note: ['A sheet holds about a million rows. For more, load them only into the Data Model, with “Close & Load To”.', 'En una hoja cabe cerca de un millón de filas. Si hay más, cárguelas solo en el modelo de datos, con «Cerrar y cargar en».'],
  excel_cannot_read: ['Excel cannot read {format, select, delta {Delta tables} other {Parquet files}}. For a workbook of these rows, use [[tamiz show --save FILE.xlsx|“Save view” in the folder’s clean rows]]. For one that refreshes, also export to a new folder as CSV.', 'Excel no puede leer {format, select, delta {tablas Delta} other {archivos Parquet}}. Para tener un libro con estas filas, use [[tamiz show --save ARCHIVO.xlsx|«Guardar vista» en las filas limpias de la carpeta]]. Para uno que se actualice, exporte además a una carpeta nueva en CSV.'],
  power_query_comment: ['Tamiz’s clean rows, for {format, select, csv {Power BI or Excel} other {Power BI (Excel cannot read this format)}}. If the folder moves, change Folder.', 'Filas limpias de Tamiz, para {format, select, csv {Power BI o Excel} other {Power BI (Excel no puede leer este formato)}}. Si la carpeta se mueve, cambie Folder.'],
  power_query_misfit: ['This data lacks some of the query’s columns. Open the folder in Tamiz, and copy its query again:', 'A estos datos les faltan columnas de la consulta. Abra la carpeta en Tamiz y copie de nuevo su consulta:'],
} as const;
