export const SPARK_ERRORS = {
  spark_missing: ['spark-submit was not found in SPARK_HOME or on the PATH. Install Java 17 and run “pip install pyspark”, or get Spark from spark.apache.org and set SPARK_HOME.', 'No se encontró spark-submit en SPARK_HOME ni en el PATH. Instale Java 17 y ejecute «pip install pyspark», u obtenga Spark en spark.apache.org y defina SPARK_HOME.'],
  spark_refused: ['{detail}', '{detail}'],
  spark_failed: ['Spark ended with code {code}. Its last messages were:\n{detail}', 'Spark terminó con el código {code}. Sus últimos mensajes fueron:\n{detail}'],
  spark_cancelled: ['Spark was stopped. It may have replaced some partitions; run the job again to finish.', 'Spark se detuvo. Pudo haber reemplazado algunas particiones; ejecute el trabajo de nuevo para terminar.'],
} as const;
