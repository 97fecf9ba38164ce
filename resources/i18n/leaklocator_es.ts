<?xml version='1.0' encoding='utf-8'?>
<TS version="2.1" language="es">
  <context>
    <name>LeakLocator</name>
    <message>
      <source>'{crs}' is not a known coordinate system. Give a code such as EPSG:3003.</source>
      <translation>«{crs}» no es un sistema de coordenadas conocido. Indique un código como EPSG:25830.</translation>
    </message>
    <message>
      <source>'{formula}' is not a head loss formula. Use one of {choices}.</source>
      <translation>«{formula}» no es una fórmula de pérdidas. Use uno de estos valores: {choices}.</translation>
    </message>
    <message>
      <source>'{status}' is not a status. Use one of {choices}.</source>
      <translation>«{status}» no es un estado. Use uno de estos valores: {choices}.</translation>
    </message>
    <message>
      <source>'{text}' has a line break, or a space at one end. Rename it without that.</source>
      <translation>«{text}» tiene un salto de línea, o un espacio en un extremo. Quítelo del nombre.</translation>
    </message>
    <message>
      <source>'{text}' has another form than {form}. Correct it.</source>
      <translation>«{text}» no tiene la forma {form}. Corríjalo.</translation>
    </message>
    <message>
      <source>'{text}' is not a height. Give metres, such as 42.5, or leave it empty.</source>
      <translation>«{text}» no es una altura. Indique metros, como 42.5, o déjelo vacío.</translation>
    </message>
    <message>
      <source>'{text}' is not a number. Write one such as 4.5 or 1200.</source>
      <translation>«{text}» no es un número. Escriba uno como 4.5 o 1200.</translation>
    </message>
    <message>
      <source>'{text}' is not a size. Give L/s, such as 2.5.</source>
      <translation>«{text}» no es un caudal. Indique L/s, como 2.5.</translation>
    </message>
    <message>
      <source>'{text}' is not a whole number. Write one such as 3.</source>
      <translation>«{text}» no es un número entero. Escriba uno como 3.</translation>
    </message>
    <message>
      <source>'{text}' names no cause. Give KIND or KIND=ID, where KIND is one of {kinds}.</source>
      <translation>«{text}» no nombra ninguna causa. Indique TIPO o TIPO=ID, donde TIPO es uno de {kinds}.</translation>
    </message>
    <message>
      <source>'{text}' names no file. Write it like a.csv|clock=UTC</source>
      <translation>«{text}» no nombra ningún archivo. Escríbalo como a.csv|clock=UTC</translation>
    </message>
    <message>
      <source>'{to_crs}' is not a CRS. Give a code such as EPSG:25832.</source>
      <translation>«{to_crs}» no es un SRC. Indique un código como EPSG:25830.</translation>
    </message>
    <message>
      <source>'{unit}' is not a flow unit. Use one of {choices}.</source>
      <translation>«{unit}» no es una unidad de caudal. Use uno de estos valores: {choices}.</translation>
    </message>
    <message>
      <source>'{unit}' is not a unit of {what}. Use one of {choices}.</source>
      <translation>«{unit}» no es una unidad de {what}. Use uno de estos valores: {choices}.</translation>
    </message>
    <message>
      <source>(empty)</source>
      <translation>(vacío)</translation>
    </message>
    <message>
      <source>(removed table)</source>
      <translation>(tabla eliminada)</translation>
    </message>
    <message>
      <source>... (see the summary file)</source>
      <translation>... (vea el archivo de resumen)</translation>
    </message>
    <message>
      <source>1 junction</source>
      <translation>1 nudo de caudal</translation>
    </message>
    <message>
      <source>1 pipe</source>
      <translation>1 tubería</translation>
    </message>
    <message>
      <source>1 pressure zone</source>
      <translation>1 zona de presión</translation>
    </message>
    <message>
      <source>1 pump</source>
      <translation>1 bomba</translation>
    </message>
    <message>
      <source>1 reservoir</source>
      <translation>1 embalse</translation>
    </message>
    <message>
      <source>1 tank</source>
      <translation>1 depósito</translation>
    </message>
    <message>
      <source>1 valve</source>
      <translation>1 válvula</translation>
    </message>
    <message>
      <source>A calibration takes at most {most} hydrant tests, and this one has {count}. Pick the newest.</source>
      <translation>Una calibración admite como máximo {most} pruebas de hidrante, y esta tiene {count}. Elija las más recientes.</translation>
    </message>
    <message>
      <source>A case is either exact or has the errors of the field. Choose one of the two.</source>
      <translation>Un caso es exacto o tiene errores de campo. Elija una de las dos opciones.</translation>
    </message>
    <message>
      <source>A file's name, and one setting for that file alone, such as clock=UTC.</source>
      <translation>El nombre de un archivo y un ajuste solo para él, como clock=UTC.</translation>
    </message>
    <message>
      <source>A layer or table of them, such as the selected junctions. Empty: any junction.</source>
      <translation>Una capa o tabla con ellos, como los nudos seleccionados. Vacío: cualquier nudo.</translation>
    </message>
    <message>
      <source>A layer or table that was chosen is no longer in the project. Choose another, or none.</source>
      <translation>Una capa o tabla elegida ya no está en el proyecto. Elija otra, o ninguna.</translation>
    </message>
    <message>
      <source>A leak may be anywhere along a pipe: the coordinates are only its middle.</source>
      <translation>La fuga puede estar en cualquier punto de la tubería: las coordenadas son solo las de su centro.</translation>
    </message>
    <message>
      <source>A leak of {flow:g} L/s cannot be. Give a size above 0.</source>
      <translation>No puede haber una fuga de {flow:g} L/s. Indique un caudal mayor que 0.</translation>
    </message>
    <message>
      <source>A leak on another pipe, or beyond a valve on this one, needs other valves.</source>
      <translation>Una fuga en otra tubería, o más allá de una válvula de esta, requiere otras válvulas.</translation>
    </message>
    <message>
      <source>A leak record is one file that outlives runs. It keeps each leak from suspicion to repair, tells later runs what the crews found, and counts how often the search area held the leak.</source>
      <translation>El registro de fugas es un archivo que perdura entre cálculos. Sigue cada fuga desde la sospecha hasta la reparación, informa a los cálculos posteriores de lo que hallaron las brigadas y cuenta cuántas veces el área de búsqueda contenía la fuga.</translation>
    </message>
    <message>
      <source>A loss of about {flow:lps} near pipe {link} ended: check for a repair, or swapped periods.</source>
      <translation>Cesó una pérdida de unos {flow:lps} cerca de la tubería {link}: mire si hubo una reparación o si los periodos están invertidos.</translation>
    </message>
    <message>
      <source>A new entry needs a place. Give its pipe or its coordinates.</source>
      <translation>Una entrada nueva necesita un lugar. Indique su tubería o sus coordenadas.</translation>
    </message>
    <message>
      <source>A period before the leak, such as 2024-03-04/2024-03-05. Without it, the run is a survey.</source>
      <translation>Un periodo anterior a la fuga, como 2024-03-04/2024-03-05. Sin él, el cálculo es un diagnóstico.</translation>
    </message>
    <message>
      <source>A period with the leak. A period includes its start and not its end.</source>
      <translation>Un periodo con la fuga. Un periodo incluye su inicio, pero no su fin.</translation>
    </message>
    <message>
      <source>A place on the network's map.</source>
      <translation>Un punto en el mapa de la red.</translation>
    </message>
    <message>
      <source>A pressure gauge at a source needs its elevation in the sensors table, or its readings are added to the source's head. The ground is at: {names}.</source>
      <translation>Un manómetro en una fuente necesita su cota en la tabla de sensores, o sus lecturas se suman a la altura de la fuente. La cota del terreno es: {names}.</translation>
    </message>
    <message>
      <source>A pressure zone has {count:,} nodes, so the filter ran in its large-network form, which leaves out the covariance between distant nodes. Its heads may differ from the exact filter's by a centimetre or two.</source>
      <translation>Una zona de presión tiene {count} nudos, y el filtro usó su forma para redes grandes, que omite la covarianza entre nudos lejanos. Sus alturas pueden diferir de las del filtro exacto en uno o dos centímetros.</translation>
    </message>
    <message>
      <source>A run takes at most {most:,} pressure, level and flow sensors, and this one has {fitted:,}. Pick those of one district.</source>
      <translation>Un cálculo admite como máximo {most} sensores de presión, nivel y caudal, y este tiene {fitted}. Elija los de un solo sector.</translation>
    </message>
    <message>
      <source>A small town with readings and a leak to find.</source>
      <translation>Un pequeño municipio con lecturas y una fuga que encontrar.</translation>
    </message>
    <message>
      <source>A sudden burst, slow growth, or a repair.</source>
      <translation>Una rotura súbita, un crecimiento lento o una reparación.</translation>
    </message>
    <message>
      <source>A table of readings is no longer in the project. Take it off the list.</source>
      <translation>Una tabla de lecturas ya no está en el proyecto. Quítela de la lista.</translation>
    </message>
    <message>
      <source>A table or point layer with each test's place, start, end and flow. Each is located blind, and then fitted.</source>
      <translation>Una tabla o capa de puntos con el lugar, el inicio, el fin y el caudal de cada prueba. Cada una se localiza a ciegas y después se ajusta.</translation>
    </message>
    <message>
      <source>A table whose first column holds their IDs.</source>
      <translation>Una tabla con sus ID en la primera columna.</translation>
    </message>
    <message>
      <source>A table with x and y, or longitude and latitude, serves too.</source>
      <translation>También sirve una tabla con x e y, o con longitud y latitud.</translation>
    </message>
    <message>
      <source>A time when the leak was running.</source>
      <translation>Un periodo con la fuga activa.</translation>
    </message>
    <message>
      <source>A time without this leak, best a whole day like the event's.</source>
      <translation>Un periodo sin esta fuga, mejor un día entero parecido al del evento.</translation>
    </message>
    <message>
      <source>A true model and perfect sensors.</source>
      <translation>Modelo fiel y sensores perfectos.</translation>
    </message>
    <message>
      <source>A valve between its two sides may be shut, or another pump or PRV may be missing.</source>
      <translation>Puede haber una válvula cerrada entre sus dos lados, o faltar otra bomba o VRP.</translation>
    </message>
    <message>
      <source>A valve is open, unknown to the model: check {valves}.</source>
      <translation>Hay una válvula abierta que el modelo no recoge: revise {valves}.</translation>
    </message>
    <message>
      <source>A valve is shut, unknown to the model: check {valves}.</source>
      <translation>Hay una válvula cerrada que el modelo no recoge: revise {valves}.</translation>
    </message>
    <message>
      <source>A valve was opened since the baseline: check {valves}.</source>
      <translation>Se abrió una válvula después de la referencia: revise {valves}.</translation>
    </message>
    <message>
      <source>A valve was shut since the baseline: check {valves}.</source>
      <translation>Se cerró una válvula después de la referencia: revise {valves}.</translation>
    </message>
    <message>
      <source>AMR</source>
      <translation>AMR</translation>
    </message>
    <message>
      <source>AMR demands</source>
      <translation>Demandas (AMR)</translation>
    </message>
    <message>
      <source>AMRs</source>
      <translation>AMR</translation>
    </message>
    <message>
      <source>About {flow:lps} left near pipe {link} from {start} on: try a later event.</source>
      <translation>Salen unos {flow:lps} cerca de la tubería {link} desde {start}: pruebe con un evento posterior.</translation>
    </message>
    <message>
      <source>About {flow:lps} was drawn near pipe {link}, {start} to {end}: ask customers there.</source>
      <translation>Se tomaron unos {flow:lps} cerca de la tubería {link}, de {start} a {end}: pregunte a los abonados.</translation>
    </message>
    <message>
      <source>Above 0, the readings are one unbroken run, in which onsets can be detected.</source>
      <translation>Con más de 0, las lecturas son una serie continua, en la que se pueden detectar inicios de fuga.</translation>
    </message>
    <message>
      <source>Add</source>
      <translation>Añadir</translation>
    </message>
    <message>
      <source>Add files</source>
      <translation>Añadir archivos</translation>
    </message>
    <message>
      <source>Add it to [CURVES].</source>
      <translation>Añádala a [CURVES].</translation>
    </message>
    <message>
      <source>Add it to [PATTERNS], or remove its name.</source>
      <translation>Añádalo a [PATTERNS], o quite su nombre.</translation>
    </message>
    <message>
      <source>Add our copy of the network to the map, with its junctions.</source>
      <translation>Añade al mapa nuestra copia de la red, con sus nudos.</translation>
    </message>
    <message>
      <source>Add table</source>
      <translation>Añadir tabla</translation>
    </message>
    <message>
      <source>Add the example's</source>
      <translation>Añadir las del ejemplo</translation>
    </message>
    <message>
      <source>Add the network's source to [RESERVOIRS] or [TANKS].</source>
      <translation>Añada la fuente de la red a [RESERVOIRS] o [TANKS].</translation>
    </message>
    <message>
      <source>Add the pressure readings. Flows, AMR demands and tank levels are not needed, but narrow the search.</source>
      <translation>Añada las lecturas de presión. Los caudales, contadores y niveles no son necesarios, pero acotan la búsqueda.</translation>
    </message>
    <message>
      <source>Add them, or choose a point layer.</source>
      <translation>Añádalas, o elija una capa de puntos.</translation>
    </message>
    <message>
      <source>Add to record</source>
      <translation>Registrar</translation>
    </message>
    <message>
      <source>Adds a run's leaks to the leak record, or marks what the crew found. It then says how often the search area held the leak. With no change asked for, it only reads.</source>
      <translation>Añade las fugas de un cálculo al registro de fugas, o anota lo que encontró la brigada. Después dice cuántas veces el área de búsqueda contenía la fuga. Si no se pide ningún cambio, solo lee.</translation>
    </message>
    <message>
      <source>Advanced</source>
      <translation>Avanzado</translation>
    </message>
    <message>
      <source>Advanced: the estimator, the ranking and the filter's settings.</source>
      <translation>Avanzado: el estimador, la ordenación y los ajustes del filtro.</translation>
    </message>
    <message>
      <source>After this many iterations, the filter weighs the pipes again.</source>
      <translation>Tras estas iteraciones, el filtro vuelve a ponderar las tuberías.</translation>
    </message>
    <message>
      <source>Aged pipes, overstated demands, background leakage and gauges with a wrong zero.</source>
      <translation>Tuberías envejecidas, demandas sobrestimadas, fugas de fondo y manómetros con error de cero.</translation>
    </message>
    <message>
      <source>Air, washout, hydrant and service valves are left out.</source>
      <translation>Se excluyen las ventosas y las válvulas de desagüe, de hidrante y de acometida.</translation>
    </message>
    <message>
      <source>Aligning the readings</source>
      <translation>Alineando las lecturas</translation>
    </message>
    <message>
      <source>All</source>
      <translation>Todas</translation>
    </message>
    <message>
      <source>All are marked as bad.</source>
      <translation>Todas están marcadas como erróneas.</translation>
    </message>
    <message>
      <source>All files (*)</source>
      <translation>Todos los archivos (*)</translation>
    </message>
    <message>
      <source>All files (*.*)</source>
      <translation>Todos los archivos (*.*)</translation>
    </message>
    <message>
      <source>All gauges</source>
      <translation>Todos los manómetros</translation>
    </message>
    <message>
      <source>All pipes of {pipes} are service lines or stubs. Check what the values of its type mean.</source>
      <translation>Todas las tuberías de {pipes} son acometidas o ramales. Revise qué significan los valores de su tipo.</translation>
    </message>
    <message>
      <source>All the gauges together, or one sensor over time.</source>
      <translation>Todos los manómetros juntos, o un sensor a lo largo del tiempo.</translation>
    </message>
    <message>
      <source>All the readings</source>
      <translation>Todas las lecturas</translation>
    </message>
    <message>
      <source>Allow any junction</source>
      <translation>Permitir cualquier nudo</translation>
    </message>
    <message>
      <source>Along the pipes, from the hydrant to the named pipe.</source>
      <translation>Por las tuberías, desde el hidrante hasta la tubería señalada.</translation>
    </message>
    <message>
      <source>Also stops trusting faulty sensors, and forgets the causes that were confirmed or ruled out.</source>
      <translation>También deja de fiarse de los sensores averiados y olvida las causas confirmadas o descartadas.</translation>
    </message>
    <message>
      <source>An older leak of about {flow:lps} may run near pipe {link}: survey these {length:m}.</source>
      <translation>Puede haber una fuga antigua de unos {flow:lps} cerca de la tubería {link}: revise estos {length:m}.</translation>
    </message>
    <message>
      <source>And {count} more pipes, which the exported files list.</source>
      <translation>Y {count} tuberías más, que figuran en los archivos exportados.</translation>
    </message>
    <message>
      <source>Any hydrant tests are first located blind, to show how far off a leak search is, and then fitted.</source>
      <translation>Las pruebas de hidrante, si las hay, se localizan primero a ciegas, para mostrar cuánto yerra una búsqueda de fugas, y después se ajustan.</translation>
    </message>
    <message>
      <source>As AMRs</source>
      <translation>Como contadores</translation>
    </message>
    <message>
      <source>As flow meters</source>
      <translation>Como caudalímetros</translation>
    </message>
    <message>
      <source>As gauges</source>
      <translation>Como manómetros</translation>
    </message>
    <message>
      <source>As given</source>
      <translation>Original</translation>
    </message>
    <message>
      <source>As the crew found it.</source>
      <translation>Según lo halló la brigada.</translation>
    </message>
    <message>
      <source>As the file shows</source>
      <translation>Según el archivo</translation>
    </message>
    <message>
      <source>As the file states it. Double-click to correct it.</source>
      <translation>Tal como la indica el archivo. Doble clic para corregirla.</translation>
    </message>
    <message>
      <source>As the layer has it, and how many features do.</source>
      <translation>Tal como figura en la capa, y cuántos objetos lo tienen.</translation>
    </message>
    <message>
      <source>As we understand it</source>
      <translation>Como lo entendemos</translation>
    </message>
    <message>
      <source>Ask for 0 loggers to map only what the present sensors can see.</source>
      <translation>Pida 0 registradores para cartografiar solo lo que ven los sensores actuales.</translation>
    </message>
    <message>
      <source>Asset</source>
      <translation>Activo</translation>
    </message>
    <message>
      <source>At</source>
      <translation>En</translation>
    </message>
    <message>
      <source>At any junction</source>
      <translation>En cualquier nudo</translation>
    </message>
    <message>
      <source>At {count} nodes</source>
      <translation>En {count} nudos</translation>
    </message>
    <message>
      <source>Bars: event less baseline.</source>
      <translation>Barras: evento menos referencia.</translation>
    </message>
    <message>
      <source>Bars: the mean over the survey.</source>
      <translation>Barras: la media del periodo.</translation>
    </message>
    <message>
      <source>Baseline</source>
      <translation>Referencia</translation>
    </message>
    <message>
      <source>Baseline head (m)</source>
      <translation>Altura de referencia (m)</translation>
    </message>
    <message>
      <source>Baseline of the last onset</source>
      <translation>Referencia del último inicio</translation>
    </message>
    <message>
      <source>Baseline {baseline}, event {event}.</source>
      <translation>Referencia {baseline}, evento {event}.</translation>
    </message>
    <message>
      <source>Baseline: before the leak</source>
      <translation>Referencia: antes de la fuga</translation>
    </message>
    <message>
      <source>Baseline: {baseline}
Event: {event}
Heads by {estimator}; sensors: {count}</source>
      <translation>Referencia: {baseline}
Evento: {event}
Alturas por {estimator}; sensores: {count}</translation>
    </message>
    <message>
      <source>Bearing</source>
      <translation>Acimut</translation>
    </message>
    <message>
      <source>Began</source>
      <translation>Empezó</translation>
    </message>
    <message>
      <source>Beside the gauges.</source>
      <translation>Además de los manómetros.</translation>
    </message>
    <message>
      <source>Billed</source>
      <translation>Facturado</translation>
    </message>
    <message>
      <source>Billed consumption, in any one unit. It shares out the demand.</source>
      <translation>Consumo facturado, en una misma unidad cualquiera. Reparte la demanda.</translation>
    </message>
    <message>
      <source>Bore</source>
      <translation>Calibre</translation>
    </message>
    <message>
      <source>Bounded by</source>
      <translation>Limitada por</translation>
    </message>
    <message>
      <source>Bring them back</source>
      <translation>Recuperarlas</translation>
    </message>
    <message>
      <source>Bundles of packages (*.zip)</source>
      <translation>Lotes de paquetes (*.zip)</translation>
    </message>
    <message>
      <source>Burst</source>
      <translation>Rotura</translation>
    </message>
    <message>
      <source>CRS of the model</source>
      <translation>SRC del modelo</translation>
    </message>
    <message>
      <source>CSV or XLSX, in any form that readings take.</source>
      <translation>CSV o XLSX, en cualquier formato de lecturas.</translation>
    </message>
    <message>
      <source>CSV or XLSX, with a column for each sensor or rows of time, tag and value.</source>
      <translation>CSV o XLSX, con una columna por sensor o con filas de hora, etiqueta y valor.</translation>
    </message>
    <message>
      <source>Calibrate</source>
      <translation>Calibrar</translation>
    </message>
    <message>
      <source>Calibrate the model</source>
      <translation>Calibrar el modelo</translation>
    </message>
    <message>
      <source>Calibrate: compare the model with the readings, and mend it.</source>
      <translation>Calibrar: comparar el modelo con las lecturas y corregirlo.</translation>
    </message>
    <message>
      <source>Calibrated</source>
      <translation>Calibrado</translation>
    </message>
    <message>
      <source>Calibrated model</source>
      <translation>Modelo calibrado</translation>
    </message>
    <message>
      <source>Calibrated, it is {rmse:.2f} m off, and {left_out:.2f} m at a gauge that is left out.</source>
      <translation>Calibrado, su error es de {rmse:.2f} m, y de {left_out:.2f} m en un manómetro excluido del ajuste.</translation>
    </message>
    <message>
      <source>Calibrating the model</source>
      <translation>Calibrando el modelo</translation>
    </message>
    <message>
      <source>Calibration: {period}</source>
      <translation>Calibración: {period}</translation>
    </message>
    <message>
      <source>Cancel</source>
      <translation>Cancelar</translation>
    </message>
    <message>
      <source>Cancelled.</source>
      <translation>Cancelado.</translation>
    </message>
    <message>
      <source>Cannot place {count} loggers: {room} allowed junctions have none yet. Ask for 0 to {room}, or allow more nodes.</source>
      <translation>No se pueden ubicar {count} registradores: hay {room} nudos permitidos que aún no tienen uno. Pida de 0 a {room}, o permita más nudos.</translation>
    </message>
    <message>
      <source>Cannot read the date '{text}'. Write it like 2024-03-21 or 2024-03-21T14:30.</source>
      <translation>No se puede leer la fecha «{text}». Escríbala como 2024-03-21 o 2024-03-21T14:30.</translation>
    </message>
    <message>
      <source>Cannot read the mark '{mark}'. Write it like prv:P12=30, with one of the kinds {kinds}.</source>
      <translation>No se puede leer la marca «{mark}». Escríbala como prv:P12=30, con uno de los tipos {kinds}.</translation>
    </message>
    <message>
      <source>Cannot read the network file {name}: {cause}. Choose an INP file that you can open.</source>
      <translation>No se puede leer el archivo de red {name}: {cause}. Elija un archivo INP que pueda abrir.</translation>
    </message>
    <message>
      <source>Cannot read the period '{text}'. Write it as START/END: 2024-03-04T00:00/2024-03-05T00:00.</source>
      <translation>No se puede leer el periodo «{text}». Escríbalo como INICIO/FIN: 2024-03-04T00:00/2024-03-05T00:00.</translation>
    </message>
    <message>
      <source>Cannot read the sensor '{line}'. Write {columns}, with one of the kinds {kinds}.</source>
      <translation>No se puede leer el sensor «{line}». Escriba {columns}, con uno de los tipos {kinds}.</translation>
    </message>
    <message>
      <source>Cannot read the setting '{given}' for {file}. Write NAME=VALUE, with one of {listed}.</source>
      <translation>No se puede leer el ajuste «{given}» de {file}. Escriba NOMBRE=VALOR, con uno de {listed}.</translation>
    </message>
    <message>
      <source>Cannot read the setup {path}: {cause}. Check its name and folder.</source>
      <translation>No se puede leer la configuración {path}: {cause}. Revise su nombre y su carpeta.</translation>
    </message>
    <message>
      <source>Cannot read the stored result {path}: {cause}. Run again to make it anew.</source>
      <translation>No se puede leer el resultado guardado {path}: {cause}. Vuelva a ejecutar para rehacerlo.</translation>
    </message>
    <message>
      <source>Cannot read {name} as a GIS layer ({error}). Use a GeoPackage, shapefile or GeoJSON.</source>
      <translation>No se puede leer {name} como capa SIG ({error}). Use un GeoPackage, un archivo shape o un GeoJSON.</translation>
    </message>
    <message>
      <source>Cannot read {name} as {encoding!r}. Name an encoding such as cp1250.</source>
      <translation>No se puede leer {name} como {encoding!r}. Indique una codificación como cp1250.</translation>
    </message>
    <message>
      <source>Cannot read {path} as a terrain raster. Use a GeoTIFF that has a place on the map.</source>
      <translation>No se puede leer {path} como ráster del terreno. Use un GeoTIFF georreferenciado.</translation>
    </message>
    <message>
      <source>Cannot read {path} as the summary.json of a run. Check its name and folder.</source>
      <translation>No se puede leer {path} como el summary.json de un cálculo. Revise su nombre y su carpeta.</translation>
    </message>
    <message>
      <source>Cannot read {path}: {cause}. Close it if another program has it open.</source>
      <translation>No se puede leer {path}: {cause}. Ciérrelo si está abierto en otro programa.</translation>
    </message>
    <message>
      <source>Cannot store the layers in {folder}: {cause}. Free some space there and try again.</source>
      <translation>No se pueden guardar las capas en {folder}: {cause}. Libere espacio y vuelva a intentarlo.</translation>
    </message>
    <message>
      <source>Cannot tell the format of {path}. End its name with .gpkg, .shp, .geojson, .kml or .gpx.</source>
      <translation>No se reconoce el formato de {path}. Termine su nombre en .gpkg, .shp, .geojson, .kml o .gpx.</translation>
    </message>
    <message>
      <source>Cannot transform {name} from {own} to {crs}. Check both, or give another CRS.</source>
      <translation>No se puede transformar {name} de {own} a {crs}. Revise ambos, o indique otro SRC.</translation>
    </message>
    <message>
      <source>Cannot write to {folder}. Ask for the right to write there.</source>
      <translation>No se puede escribir en {folder}. Pida permiso de escritura.</translation>
    </message>
    <message>
      <source>Cannot write to {folder}: {cause}. Free some space there.</source>
      <translation>No se puede escribir en {folder}: {cause}. Libere espacio.</translation>
    </message>
    <message>
      <source>Cannot write {path}. Check that the disk has room and that nothing else has it open.</source>
      <translation>No se puede escribir {path}. Compruebe que hay espacio en el disco y que no está abierto en otro programa.</translation>
    </message>
    <message>
      <source>Cannot write {path}: a folder has that name. Choose another place.</source>
      <translation>No se puede escribir {path}: hay una carpeta con ese nombre. Elija otra ubicación.</translation>
    </message>
    <message>
      <source>Cannot write {path}: it is read-only. Choose another place.</source>
      <translation>No se puede escribir {path}: es de solo lectura. Elija otra ubicación.</translation>
    </message>
    <message>
      <source>Cannot write {path}: {why}</source>
      <translation>No se puede escribir {path}: {why}</translation>
    </message>
    <message>
      <source>Cannot {verb} the leak record {path}: {error}. {remedy}</source>
      <translation>No se puede {verb} el registro de fugas {path}: {error}. {remedy}</translation>
    </message>
    <message>
      <source>Cause number</source>
      <translation>Número de causa</translation>
    </message>
    <message>
      <source>Causes known not to be there</source>
      <translation>Causas descartadas</translation>
    </message>
    <message>
      <source>Causes known to be there</source>
      <translation>Causas confirmadas</translation>
    </message>
    <message>
      <source>Cells with no number: {count}</source>
      <translation>Celdas sin número: {count}</translation>
    </message>
    <message>
      <source>Change</source>
      <translation>Cambio</translation>
    </message>
    <message>
      <source>Change ({unit})</source>
      <translation>Cambio ({unit})</translation>
    </message>
    <message>
      <source>Change at the flow meters</source>
      <translation>Cambio en los caudalímetros</translation>
    </message>
    <message>
      <source>Change at the gauges</source>
      <translation>Cambio en los manómetros</translation>
    </message>
    <message>
      <source>Change {number} cannot be undone, since entry {entry} has changed again. Undo the later change first, or correct the entry by hand.</source>
      <translation>No se puede deshacer el cambio {number}, porque la entrada {entry} ha vuelto a cambiar. Deshaga primero el cambio posterior, o corrija la entrada a mano.</translation>
    </message>
    <message>
      <source>Change {number} was made while the record had another CRS. Correct entry {entry} by hand.</source>
      <translation>El cambio {number} se hizo cuando el registro tenía otro SRC. Corrija la entrada {entry} a mano.</translation>
    </message>
    <message>
      <source>Change {number}, {time:%Y-%m-%d %H:%M}. {what}</source>
      <translation>Cambio {number}, {time:%Y-%m-%d %H:%M}. {what}</translation>
    </message>
    <message>
      <source>Changed since this calibration: {inputs}.</source>
      <translation>Desde esta calibración hay cambios en {inputs}.</translation>
    </message>
    <message>
      <source>Changes in head loss</source>
      <translation>Cambios en la pérdida de carga</translation>
    </message>
    <message>
      <source>Check and calibrate the model</source>
      <translation>Comprobar y calibrar el modelo</translation>
    </message>
    <message>
      <source>Check districts</source>
      <translation>Revisar sectores</translation>
    </message>
    <message>
      <source>Check each layer's CRS, or raise the snapping tolerance.</source>
      <translation>Revise el SRC de cada capa, o suba la tolerancia de ajuste.</translation>
    </message>
    <message>
      <source>Check its unit, and that it is tied to the right node.</source>
      <translation>Revise su unidad, y que esté asociado al nudo correcto.</translation>
    </message>
    <message>
      <source>Check network</source>
      <translation>Comprobar la red</translation>
    </message>
    <message>
      <source>Check sensor {sensors}.</source>
      <translation>Revise el sensor {sensors}.</translation>
    </message>
    <message>
      <source>Check that it has all its columns, in order.</source>
      <translation>Compruebe que tiene todas sus columnas, en orden.</translation>
    </message>
    <message>
      <source>Check that it is a GeoPackage, that its disk has room, and that nothing else is editing it.</source>
      <translation>Compruebe que es un GeoPackage, que hay espacio en su disco y que nada más lo está editando.</translation>
    </message>
    <message>
      <source>Check that the export holds the readings.</source>
      <translation>Compruebe que la exportación contiene las lecturas.</translation>
    </message>
    <message>
      <source>Check that the model runs in EPANET, and the units of the demands and levels.</source>
      <translation>Compruebe que el modelo funciona en EPANET, y las unidades de las demandas y los niveles.</translation>
    </message>
    <message>
      <source>Check the CRS of both, and the layer's coordinates.</source>
      <translation>Revise el SRC de ambas, y las coordenadas de la capa.</translation>
    </message>
    <message>
      <source>Check the CRS of both, or choose the field that holds the INP's IDs.</source>
      <translation>Revise el SRC de ambos, o elija el campo que contiene los ID del INP.</translation>
    </message>
    <message>
      <source>Check the ID fields and both layers' CRS before anyone digs there.</source>
      <translation>Revise los campos de ID y el SRC de ambas capas antes de excavar allí.</translation>
    </message>
    <message>
      <source>Check the roughness and the formula.</source>
      <translation>Revise la rugosidad y la fórmula.</translation>
    </message>
    <message>
      <source>Check the spelling, and write numbers with a point as the decimal mark.</source>
      <translation>Revise cómo está escrito, y use el punto como signo decimal.</translation>
    </message>
    <message>
      <source>Check their elevations and the sources' heads.</source>
      <translation>Revise sus cotas y las alturas de las fuentes.</translation>
    </message>
    <message>
      <source>Checked</source>
      <translation>Revisada</translation>
    </message>
    <message>
      <source>Checked and dry</source>
      <translation>Revisada, sin fuga</translation>
    </message>
    <message>
      <source>Checking districts</source>
      <translation>Revisando los sectores</translation>
    </message>
    <message>
      <source>Checking the network</source>
      <translation>Comprobando la red</translation>
    </message>
    <message>
      <source>Choose a district.</source>
      <translation>Elija un sector.</translation>
    </message>
    <message>
      <source>Choose a folder for the readings.</source>
      <translation>Elija una carpeta para las lecturas.</translation>
    </message>
    <message>
      <source>Choose a kind and pick on the map. Loading readings also proposes sensors.</source>
      <translation>Pulse un tipo y elija en el mapa. Al cargar lecturas también se proponen sensores.</translation>
    </message>
    <message>
      <source>Choose an EPANET model.</source>
      <translation>Elija un modelo de EPANET.</translation>
    </message>
    <message>
      <source>Choose an INP file</source>
      <translation>Elegir un archivo INP</translation>
    </message>
    <message>
      <source>Choose an INP file, or a pipe layer.</source>
      <translation>Elija un archivo INP, o una capa de tuberías.</translation>
    </message>
    <message>
      <source>Choose the field of {layer} that holds the node IDs: one of {fields}.</source>
      <translation>Elija el campo de {layer} que contiene los ID de los nudos: uno de {fields}.</translation>
    </message>
    <message>
      <source>Choose the field of {layer} that holds {what}, from {listed}.</source>
      <translation>Elija el campo de {layer} que contiene {what}, entre {listed}.</translation>
    </message>
    <message>
      <source>Choose the field of {layer} that names the districts, from {fields}.</source>
      <translation>Elija el campo de {layer} que da nombre a los sectores, entre {fields}.</translation>
    </message>
    <message>
      <source>Choose the field of {pipes} that holds the diameter, from {fields}.</source>
      <translation>Elija el campo de {pipes} que contiene el diámetro, entre {fields}.</translation>
    </message>
    <message>
      <source>Choose the network first.</source>
      <translation>Elija antes la red.</translation>
    </message>
    <message>
      <source>Choose…</source>
      <translation>Elegir…</translation>
    </message>
    <message>
      <source>Click a change to read it, or to undo it.</source>
      <translation>Haga clic en un cambio para leerlo o deshacerlo.</translation>
    </message>
    <message>
      <source>Click a heading to sort.</source>
      <translation>Haga clic en un encabezado para ordenar.</translation>
    </message>
    <message>
      <source>Click a row to see it on the map, and over time in the plot.</source>
      <translation>Haga clic en una fila para verla en el mapa, y su evolución en el gráfico.</translation>
    </message>
    <message>
      <source>Click a row to see the hydrant and the named pipe.</source>
      <translation>Haga clic en una fila para ver el hidrante y la tubería señalada.</translation>
    </message>
    <message>
      <source>Click a row to set both periods.</source>
      <translation>Haga clic en una fila para fijar ambos periodos.</translation>
    </message>
    <message>
      <source>Click a row to zoom to the pipe.</source>
      <translation>Haga clic en una fila para acercarse a la tubería.</translation>
    </message>
    <message>
      <source>Click a run to show it on the map.</source>
      <translation>Haga clic en un cálculo para verlo en el mapa.</translation>
    </message>
    <message>
      <source>Click a triangle to set both periods around that onset.</source>
      <translation>Haga clic en un triángulo para fijar ambos periodos en torno a ese inicio.</translation>
    </message>
    <message>
      <source>Click on the map</source>
      <translation>Clic en el mapa</translation>
    </message>
    <message>
      <source>Click on the map where the leak really was.</source>
      <translation>Haga clic en el mapa donde estaba realmente la fuga.</translation>
    </message>
    <message>
      <source>Click on the map where the selected leak really was. With none selected, that adds a leak.</source>
      <translation>Haga clic en el mapa donde estaba realmente la fuga seleccionada. Si no hay ninguna seleccionada, se añade una.</translation>
    </message>
    <message>
      <source>Click to pick or un-pick. Drag a sensor to move it, or a box to pick many (with Ctrl, to un-pick).</source>
      <translation>Clic para elegir o quitar. Arrastre un sensor para moverlo, o un recuadro para elegir varios (con Ctrl, para quitarlos).</translation>
    </message>
    <message>
      <source>Click to see it on the map.</source>
      <translation>Haga clic para verlo en el mapa.</translation>
    </message>
    <message>
      <source>Clock</source>
      <translation>Reloj</translation>
    </message>
    <message>
      <source>Clock: {clock}</source>
      <translation>Reloj: {clock}</translation>
    </message>
    <message>
      <source>Closed pipes or check valves of {pipes} have no length, so water would pass them: {names}. Draw each as a line.</source>
      <translation>Hay tuberías cerradas o válvulas de retención de {pipes} sin longitud, y el agua pasaría por ellas: {names}. Dibuje cada una como línea.</translation>
    </message>
    <message>
      <source>Codes for no reading: {count}</source>
      <translation>Códigos de falta de lectura: {count}</translation>
    </message>
    <message>
      <source>Column</source>
      <translation>Columna</translation>
    </message>
    <message>
      <source>Comma: 1,5</source>
      <translation>Coma: 1,5</translation>
    </message>
    <message>
      <source>Compare</source>
      <translation>Comparar</translation>
    </message>
    <message>
      <source>Compare a baseline with an event, for a leak that began between them.</source>
      <translation>Comparar una referencia con un evento, para una fuga que empezó entre ambos.</translation>
    </message>
    <message>
      <source>Compare the model with the readings, and fit it to them.</source>
      <translation>Comparar el modelo con las lecturas y ajustarlo a ellas.</translation>
    </message>
    <message>
      <source>Compares the model with one period of readings, and fits it to them. It maps each gauge's error and what is likely wrong: shut valves, elevations, settings and groups of pipes.</source>
      <translation>Compara el modelo con un periodo de lecturas y lo ajusta a ellas. Cartografía el error de cada manómetro y lo que probablemente está mal: válvulas cerradas, cotas, consignas y grupos de tuberías.</translation>
    </message>
    <message>
      <source>Computing</source>
      <translation>Calculando</translation>
    </message>
    <message>
      <source>Confirm at {place}</source>
      <translation>Confirmar en {place}</translation>
    </message>
    <message>
      <source>Confirm it or rule it out, and run again</source>
      <translation>Confirmar o descartar, y volver a ejecutar</translation>
    </message>
    <message>
      <source>Confirm this fault</source>
      <translation>Confirmar esta avería</translation>
    </message>
    <message>
      <source>Confirm, but not where</source>
      <translation>Confirmar, sin decir dónde</translation>
    </message>
    <message>
      <source>Confirmed</source>
      <translation>Confirmada</translation>
    </message>
    <message>
      <source>Confirmed leaks have lost {lost_m3:,.0f} m³.</source>
      <translation>Las fugas confirmadas han perdido {lost_m3:.0f} m³.</translation>
    </message>
    <message>
      <source>Confirmed: {what}</source>
      <translation>Confirmado: {what}</translation>
    </message>
    <message>
      <source>Copy the command</source>
      <translation>Copiar la orden</translation>
    </message>
    <message>
      <source>Correct it or remove it.</source>
      <translation>Corríjalo o elimínelo.</translation>
    </message>
    <message>
      <source>Counted from 1.</source>
      <translation>Contada desde 1.</translation>
    </message>
    <message>
      <source>Counts a network's parts, and maps its pressure zones and its problems. These are islands, missing coordinates, unlikely sizes, and IDs that differ between the model and the layers.</source>
      <translation>Cuenta los elementos de una red y cartografía sus zonas de presión y sus problemas: islas, coordenadas que faltan, dimensiones improbables e ID que difieren entre el modelo y las capas.</translation>
    </message>
    <message>
      <source>Customer meter (AMR) files</source>
      <translation>Archivos de contadores (telelectura)</translation>
    </message>
    <message>
      <source>Customer meters</source>
      <translation>Contadores de abonado</translation>
    </message>
    <message>
      <source>Customer meters from a table</source>
      <translation>Contadores de una tabla</translation>
    </message>
    <message>
      <source>Customer meters to spread</source>
      <translation>Contadores que repartir</translation>
    </message>
    <message>
      <source>Customers</source>
      <translation>Abonados</translation>
    </message>
    <message>
      <source>Customers of {layer} with no billed consumption count as the median one: {unbilled}.</source>
      <translation>Los abonados de {layer} sin consumo facturado cuentan como el de la mediana: {unbilled}.</translation>
    </message>
    <message>
      <source>Customers without supply</source>
      <translation>Abonados sin suministro</translation>
    </message>
    <message>
      <source>Customers, with any AMR and their billed consumption.</source>
      <translation>Abonados, con su contador de telelectura, si lo tienen, y su consumo facturado.</translation>
    </message>
    <message>
      <source>Dashed: the usual night flow. Red: an onset. Green: a repair.</source>
      <translation>A trazos: el caudal nocturno habitual. Rojo: un inicio de fuga. Verde: una reparación.</translation>
    </message>
    <message>
      <source>Dashes: {size:g} m either way.</source>
      <translation>A trazos: ±{size:g} m.</translation>
    </message>
    <message>
      <source>Date</source>
      <translation>Fecha</translation>
    </message>
    <message>
      <source>Date order</source>
      <translation>Orden de la fecha</translation>
    </message>
    <message>
      <source>Day, month, year</source>
      <translation>Día, mes, año</translation>
    </message>
    <message>
      <source>Days before the leaks start</source>
      <translation>Días antes de que empiecen las fugas</translation>
    </message>
    <message>
      <source>Days in each period</source>
      <translation>Días de cada periodo</translation>
    </message>
    <message>
      <source>Decimal commas need quotes, or another separator.</source>
      <translation>Las comas decimales necesitan comillas, u otro separador.</translation>
    </message>
    <message>
      <source>Decimal mark</source>
      <translation>Signo decimal</translation>
    </message>
    <message>
      <source>Delete the selected entries</source>
      <translation>Borrar las entradas seleccionadas</translation>
    </message>
    <message>
      <source>Delete the selected entries ({count}) from the record?</source>
      <translation>¿Borrar del registro las entradas seleccionadas ({count})?</translation>
    </message>
    <message>
      <source>Demand</source>
      <translation>Demanda</translation>
    </message>
    <message>
      <source>Depth</source>
      <translation>Profundidad</translation>
    </message>
    <message>
      <source>Detect leak onsets</source>
      <translation>Detectar inicios de fuga</translation>
    </message>
    <message>
      <source>Diameter</source>
      <translation>Diámetro</translation>
    </message>
    <message>
      <source>Diameter (mm)</source>
      <translation>Diámetro (mm)</translation>
    </message>
    <message>
      <source>Diameter unit</source>
      <translation>Ud. de diámetro</translation>
    </message>
    <message>
      <source>Diameters in {pipes} that are too small for mm were read as inches: {names}.</source>
      <translation>Los diámetros de {pipes} demasiado pequeños para ser mm se han leído en pulgadas: {names}.</translation>
    </message>
    <message>
      <source>Diamonds: what the named causes predict.</source>
      <translation>Rombos: lo que predicen las causas señaladas.</translation>
    </message>
    <message>
      <source>Distance from its point (m)</source>
      <translation>Distancia a su punto (m)</translation>
    </message>
    <message>
      <source>Distance from the named pipe (m)</source>
      <translation>Distancia a la tubería señalada (m)</translation>
    </message>
    <message>
      <source>District</source>
      <translation>Sector</translation>
    </message>
    <message>
      <source>Districts</source>
      <translation>Sectores</translation>
    </message>
    <message>
      <source>Districts with a leak on {time}: {count} of {total}.</source>
      <translation>Sectores con fuga el {time}: {count} de {total}.</translation>
    </message>
    <message>
      <source>Districts' meters, without a network</source>
      <translation>Caudalímetros de los sectores, sin red</translation>
    </message>
    <message>
      <source>Districts' night flow</source>
      <translation>Caudal nocturno de los sectores</translation>
    </message>
    <message>
      <source>Districts: which of them leak, from their inflows alone.</source>
      <translation>Sectores: cuáles tienen fugas, solo con sus caudales de entrada.</translation>
    </message>
    <message>
      <source>Do not upgrade them with pip, which can break QGIS.</source>
      <translation>No los actualice con pip, que puede estropear QGIS.</translation>
    </message>
    <message>
      <source>Done</source>
      <translation>Terminado</translation>
    </message>
    <message>
      <source>Dots: measured.</source>
      <translation>Puntos: medido.</translation>
    </message>
    <message>
      <source>Double-click to change.</source>
      <translation>Doble clic para cambiarlo.</translation>
    </message>
    <message>
      <source>Double-click to change. In a mixed file, the sensors table says what each column reads.</source>
      <translation>Doble clic para cambiarlo. En un archivo mixto, la tabla de sensores dice qué mide cada columna.</translation>
    </message>
    <message>
      <source>Double-click to correct it.</source>
      <translation>Doble clic para corregirlo.</translation>
    </message>
    <message>
      <source>Double-click to correct it. Your layer is not changed.</source>
      <translation>Haga doble clic para corregirlo. Su capa no se modifica.</translation>
    </message>
    <message>
      <source>Double-click to give it. For a source or a tank, the water level above the datum. For a PRV, its outlet pressure. For a pump, the head that it adds.</source>
      <translation>Haga doble clic para indicarlo. En una fuente o un depósito, la cota del agua. En una VRP, su presión de salida. En una bomba, la altura que añade.</translation>
    </message>
    <message>
      <source>Drag the blue baseline and the orange event. Scroll to zoom.</source>
      <translation>Arrastre la referencia (azul) y el evento (naranja). Zoom con la rueda.</translation>
    </message>
    <message>
      <source>Drag the orange period. Scroll to zoom.</source>
      <translation>Arrastre el periodo naranja. Zoom con la rueda.</translation>
    </message>
    <message>
      <source>Draw it</source>
      <translation>Dibujarla</translation>
    </message>
    <message>
      <source>Draw the INP's nodes and links on the map.</source>
      <translation>Dibujar en el mapa los nudos y las líneas del INP.</translation>
    </message>
    <message>
      <source>Drawing the results</source>
      <translation>Dibujando los resultados</translation>
    </message>
    <message>
      <source>Dry</source>
      <translation>Sin fuga</translation>
    </message>
    <message>
      <source>Duplicate IDs in the field '{field}' of {layer}: {shown}. Give each feature an ID of its own.</source>
      <translation>ID duplicados en el campo «{field}» de {layer}: {shown}. Dé a cada objeto un ID propio.</translation>
    </message>
    <message>
      <source>Duplicate IDs in the field '{field}' of {layer}: {shown}. They are taken as pieces of one pipe.</source>
      <translation>ID duplicados en el campo «{field}» de {layer}: {shown}. Se toman como tramos de una misma tubería.</translation>
    </message>
    <message>
      <source>Duplicate IDs in {layer}: {names}. {use}</source>
      <translation>ID duplicados en {layer}: {names}. {use}</translation>
    </message>
    <message>
      <source>Duplicate link IDs: {names}. Give each its own.</source>
      <translation>ID de línea duplicados: {names}. Asigne un valor distinto a cada elemento.</translation>
    </message>
    <message>
      <source>Duplicate link IDs: {names}. Give each link an ID of its own.</source>
      <translation>ID de línea duplicados: {names}. Dé a cada línea un ID propio.</translation>
    </message>
    <message>
      <source>Duplicate node IDs: {names}. Give each its own.</source>
      <translation>ID de nudo duplicados: {names}. Asigne un valor distinto a cada elemento.</translation>
    </message>
    <message>
      <source>Duplicate node IDs: {names}. Give each node an ID of its own.</source>
      <translation>ID de nudo duplicados: {names}. Dé a cada nudo un ID propio.</translation>
    </message>
    <message>
      <source>Duty flow</source>
      <translation>Caudal nominal</translation>
    </message>
    <message>
      <source>EPANET cannot open {file}.</source>
      <translation>EPANET no puede abrir {file}.</translation>
    </message>
    <message>
      <source>EPANET cannot run calibrated.inp to the period's end: check the model's controls and tanks.</source>
      <translation>EPANET no puede simular calibrated.inp hasta el final del periodo: revise los controles y los depósitos del modelo.</translation>
    </message>
    <message>
      <source>EPANET cannot run {network} ({error}). Make it run in EPANET first.</source>
      <translation>EPANET no puede simular {network} ({error}). Haga antes que funcione en EPANET.</translation>
    </message>
    <message>
      <source>EPANET could not balance the network at some readings.</source>
      <translation>EPANET no pudo equilibrar la red en algunas lecturas.</translation>
    </message>
    <message>
      <source>EPANET files (*.inp *.INP)</source>
      <translation>Archivos de EPANET (*.inp *.INP)</translation>
    </message>
    <message>
      <source>EPANET from wntr</source>
      <translation>EPANET de wntr</translation>
    </message>
    <message>
      <source>EPANET model</source>
      <translation>Modelo de EPANET</translation>
    </message>
    <message>
      <source>EPANET refuses calibrated.inp ({problem}). Make your own file run in EPANET, and calibrate it again.</source>
      <translation>EPANET rechaza calibrated.inp ({problem}). Haga que su propio archivo funcione en EPANET y vuelva a calibrarlo.</translation>
    </message>
    <message>
      <source>EPANET says</source>
      <translation>EPANET dice</translation>
    </message>
    <message>
      <source>EPANET's replay of calibrated.inp is {rmse:.2f} m off, as its tanks or pumps stray from the readings: check the tanks' sizes and the controls.</source>
      <translation>La simulación de calibrated.inp en EPANET tiene un error de {rmse:.2f} m, porque sus depósitos o bombas se apartan de las lecturas: revise las dimensiones de los depósitos y los controles.</translation>
    </message>
    <message>
      <source>EPANET's run of {network} broke down. Try smaller leaks or less uncertainty.</source>
      <translation>La simulación de {network} en EPANET ha fallado. Pruebe con fugas menores o menos incertidumbre.</translation>
    </message>
    <message>
      <source>EPANET's run of {network} stopped after {hours:.1f} h ({trouble}). Where pumps and tank levels have no readings, their last known state is used.</source>
      <translation>La simulación de {network} en EPANET se detuvo a las {hours:.1f} h ({trouble}). Donde las bombas y los niveles no tienen lecturas, se usa su último estado conocido.</translation>
    </message>
    <message>
      <source>Each as KIND, KIND=ID or KIND=ID@SIZE, such as valve=P12. The kinds are {kinds}.</source>
      <translation>Cada una como TIPO, TIPO=ID o TIPO=ID@TAMAÑO, por ejemplo valve=P12. Los tipos son {kinds}.</translation>
    </message>
    <message>
      <source>Each as KIND=ID, such as valve=P12, or KIND for any place. The kinds are {kinds}.</source>
      <translation>Cada una como TIPO=ID, por ejemplo valve=P12, o TIPO para cualquier lugar. Los tipos son {kinds}.</translation>
    </message>
    <message>
      <source>Each bar is a node. Those above the line, in red, are the LCSM candidates.</source>
      <translation>Cada barra es un nudo. Los que superan la línea, en rojo, son los candidatos LCSM.</translation>
    </message>
    <message>
      <source>Each district's name. It is needed.</source>
      <translation>El nombre de cada sector. Es obligatorio.</translation>
    </message>
    <message>
      <source>Each gauge's own height above the datum.</source>
      <translation>La cota propia de cada manómetro.</translation>
    </message>
    <message>
      <source>Each junction with its leak in L/s, such as J7=4.</source>
      <translation>Cada nudo con su fuga en L/s, como J7=4.</translation>
    </message>
    <message>
      <source>Each junction's height above the datum. Without it, its Z value or the terrain's.</source>
      <translation>La cota de cada nudo. Si falta, su valor Z o la del terreno.</translation>
    </message>
    <message>
      <source>Each junction's mean demand. Without it, demand is shared out by pipe length.</source>
      <translation>La demanda media de cada nudo. Sin ella, se reparte según la longitud de tubería.</translation>
    </message>
    <message>
      <source>Each meter that is in no district was taken as a district by itself: {names}.</source>
      <translation>Cada caudalímetro que no está en ningún sector se ha tomado como un sector: {names}.</translation>
    </message>
    <message>
      <source>Each onset comes with a baseline and an event for 'Locate leaks'. Repairs have no number.</source>
      <translation>Cada inicio lleva una referencia y un evento para «Localizar fugas». Las reparaciones no llevan número.</translation>
    </message>
    <message>
      <source>Each pipe with its leak in L/s, such as P83=5.</source>
      <translation>Cada tubería con su fuga en L/s, como P83=5.</translation>
    </message>
    <message>
      <source>Each pipe's inner diameter. Gaps are filled from the neighbours.</source>
      <translation>El diámetro interior de cada tubería. Los que faltan se toman de las vecinas.</translation>
    </message>
    <message>
      <source>Each point is a node. A leak pulls those near it below their zone's line. Red: LCSM candidates.</source>
      <translation>Cada punto es un nudo. Una fuga baja los cercanos por debajo de la recta de su zona. Rojo: candidatos LCSM.</translation>
    </message>
    <message>
      <source>Each pump's flow at its duty point.</source>
      <translation>El caudal de cada bomba en su punto de trabajo.</translation>
    </message>
    <message>
      <source>Each run has a layer group of its own. Choose one to show it alone.</source>
      <translation>Cada cálculo tiene su grupo de capas. Elija uno para ver solo ese.</translation>
    </message>
    <message>
      <source>Each sensor's column in the readings. It is needed.</source>
      <translation>La columna de cada sensor en las lecturas. Es obligatoria.</translation>
    </message>
    <message>
      <source>Either choose a leak record, or name a new one.</source>
      <translation>Elija un registro de fugas o dé nombre a uno nuevo, pero no ambas cosas.</translation>
    </message>
    <message>
      <source>Either give a sensors table, or say how many sensors to spread.</source>
      <translation>Aporte una tabla de sensores o diga cuántos repartir, pero no ambas cosas.</translation>
    </message>
    <message>
      <source>Either undo a change or make one, not both at once.</source>
      <translation>Deshaga un cambio o haga uno, pero no ambas cosas a la vez.</translation>
    </message>
    <message>
      <source>Elev. (m)</source>
      <translation>Cota (m)</translation>
    </message>
    <message>
      <source>Elevation</source>
      <translation>Cota</translation>
    </message>
    <message>
      <source>Elevation (m)</source>
      <translation>Cota (m)</translation>
    </message>
    <message>
      <source>Empty: as the column's header says, or else the network's. A volume means a running total.</source>
      <translation>Vacío: la del encabezado de la columna o, si no, la de la red. Un volumen indica un acumulado.</translation>
    </message>
    <message>
      <source>Encoding</source>
      <translation>Codificación</translation>
    </message>
    <message>
      <source>End</source>
      <translation>Fin</translation>
    </message>
    <message>
      <source>Entry to change</source>
      <translation>Entrada que modificar</translation>
    </message>
    <message>
      <source>Entry {entry} added: {what}.</source>
      <translation>Entrada {entry} añadida: {what}.</translation>
    </message>
    <message>
      <source>Entry {entry} deleted: {what}.</source>
      <translation>Entrada {entry} eliminada: {what}.</translation>
    </message>
    <message>
      <source>Entry {entry}: {what}.</source>
      <translation>Entrada {entry}: {what}.</translation>
    </message>
    <message>
      <source>Errors at the sensors</source>
      <translation>Errores en los sensores</translation>
    </message>
    <message>
      <source>Errors of the field</source>
      <translation>Errores de campo</translation>
    </message>
    <message>
      <source>Estimator</source>
      <translation>Estimador</translation>
    </message>
    <message>
      <source>Event</source>
      <translation>Evento</translation>
    </message>
    <message>
      <source>Event head (m)</source>
      <translation>Altura del evento (m)</translation>
    </message>
    <message>
      <source>Event of the last onset</source>
      <translation>Evento del último inicio</translation>
    </message>
    <message>
      <source>Event: with the leak</source>
      <translation>Evento: con la fuga</translation>
    </message>
    <message>
      <source>Every change, and not only the last.</source>
      <translation>Todos los cambios, y no solo el último.</translation>
    </message>
    <message>
      <source>Every height in {layer} is 0. Unless the town is flat, give each gauge its elevation.</source>
      <translation>Todas las cotas de {layer} son 0. Salvo que el terreno sea llano, indique la cota de cada manómetro.</translation>
    </message>
    <message>
      <source>Every pipe that could hold the leak is dry.</source>
      <translation>Todas las tuberías que podrían tener la fuga se han revisado sin hallarla.</translation>
    </message>
    <message>
      <source>Everything is installed.</source>
      <translation>Todo está instalado.</translation>
    </message>
    <message>
      <source>Exact</source>
      <translation>Exacto</translation>
    </message>
    <message>
      <source>Excess (L/s)</source>
      <translation>Exceso (L/s)</translation>
    </message>
    <message>
      <source>Excess L/s</source>
      <translation>Exceso L/s</translation>
    </message>
    <message>
      <source>Expected distance from a leak to the named pipe: {before:.0f} m now, {after:.0f} m after.</source>
      <translation>Distancia esperada de una fuga a la tubería señalada: {before:.0f} m ahora, {after:.0f} m después.</translation>
    </message>
    <message>
      <source>Expected distance to a leak (m)</source>
      <translation>Distancia esperada a una fuga (m)</translation>
    </message>
    <message>
      <source>Expected distance to a leak, after (m)</source>
      <translation>Distancia esperada a una fuga, después (m)</translation>
    </message>
    <message>
      <source>Expected distance to a leak, before (m)</source>
      <translation>Distancia esperada a una fuga, antes (m)</translation>
    </message>
    <message>
      <source>Export</source>
      <translation>Exportar</translation>
    </message>
    <message>
      <source>Export it compensated for the air's pressure.</source>
      <translation>Expórtela compensada con la presión atmosférica.</translation>
    </message>
    <message>
      <source>Export the sensors table</source>
      <translation>Exportar la tabla de sensores</translation>
    </message>
    <message>
      <source>Export the times on a 24-hour clock, or mark the column to be ignored.</source>
      <translation>Exporte las horas en formato de 24 horas, o marque la columna como ignorada.</translation>
    </message>
    <message>
      <source>Export the times on a 24-hour clock, or with AM and PM.</source>
      <translation>Exporte las horas en formato de 24 horas, o con AM y PM.</translation>
    </message>
    <message>
      <source>Export them on a 24-hour clock, or with AM and PM.</source>
      <translation>Expórtelas en formato de 24 horas, o con AM y PM.</translation>
    </message>
    <message>
      <source>Fault</source>
      <translation>Avería</translation>
    </message>
    <message>
      <source>Features of {layer} that are abandoned, or of another kind, were left out: {names}.</source>
      <translation>Se han excluido los objetos de {layer} abandonados o de otro tipo: {names}.</translation>
    </message>
    <message>
      <source>Features of {layer} that are not in the INP: {names}. They are left out.</source>
      <translation>Objetos de {layer} que no están en el INP: {names}. Se excluyen.</translation>
    </message>
    <message>
      <source>Features of {layer} that have no ID were named {names}.</source>
      <translation>Los objetos de {layer} sin ID se han llamado {names}.</translation>
    </message>
    <message>
      <source>Field: {role}</source>
      <translation>Campo: {role}</translation>
    </message>
    <message>
      <source>Fields and units</source>
      <translation>Campos y unidades</translation>
    </message>
    <message>
      <source>File or table</source>
      <translation>Archivo o tabla</translation>
    </message>
    <message>
      <source>Files ({count})</source>
      <translation>Archivos ({count})</translation>
    </message>
    <message>
      <source>Fill the widest gaps between the gauges, and map the smallest leak that would show on each pipe.</source>
      <translation>Cubre los mayores huecos entre los manómetros, y muestra en el mapa la fuga más pequeña que se notaría en cada tubería.</translation>
    </message>
    <message>
      <source>Filter as published</source>
      <translation>Filtro publicado</translation>
    </message>
    <message>
      <source>Filter convergence</source>
      <translation>Convergencia del filtro</translation>
    </message>
    <message>
      <source>Filtering</source>
      <translation>Filtrando</translation>
    </message>
    <message>
      <source>Find when leaks began</source>
      <translation>Buscar inicios de fuga</translation>
    </message>
    <message>
      <source>Finding</source>
      <translation>Conclusión</translation>
    </message>
    <message>
      <source>Finding onsets</source>
      <translation>Buscando inicios de fuga</translation>
    </message>
    <message>
      <source>Finds when leaks began in long readings. It uses each zone's water balance, or the pressures where there are no flows, and tells bursts, slow growth and repairs apart.</source>
      <translation>Averigua cuándo empezaron las fugas en series largas. Usa el balance hídrico de cada zona, o las presiones si no hay caudales, y distingue roturas, crecimiento lento y reparaciones.</translation>
    </message>
    <message>
      <source>Fitted</source>
      <translation>Ajustada</translation>
    </message>
    <message>
      <source>Fitting the model</source>
      <translation>Ajustando el modelo</translation>
    </message>
    <message>
      <source>Flip it and run again</source>
      <translation>Invertirlo y repetir</translation>
    </message>
    <message>
      <source>Flip the flow meters selected in the table. The arrow shows which way a positive reading flows.</source>
      <translation>Invertir los caudalímetros seleccionados en la tabla. La flecha indica el sentido de una lectura positiva.</translation>
    </message>
    <message>
      <source>Floor</source>
      <translation>Solera</translation>
    </message>
    <message>
      <source>Flow</source>
      <translation>Caudal</translation>
    </message>
    <message>
      <source>Flow (L/s)</source>
      <translation>Caudal (L/s)</translation>
    </message>
    <message>
      <source>Flow and velocity</source>
      <translation>Caudal y velocidad</translation>
    </message>
    <message>
      <source>Flow files</source>
      <translation>Archivos de caudales</translation>
    </message>
    <message>
      <source>Flow meter {sensors} disagrees with the pressures: check its direction.</source>
      <translation>El caudalímetro {sensors} no concuerda con las presiones: revise su sentido.</translation>
    </message>
    <message>
      <source>Flow meter {sensors} disagrees with the pressures: check its unit and its link.</source>
      <translation>El caudalímetro {sensors} no concuerda con las presiones: revise su unidad y su línea.</translation>
    </message>
    <message>
      <source>Flow meter {sensor} reads against its link's direction: flip it.</source>
      <translation>El caudalímetro {sensor} mide en sentido contrario al de su línea: inviértalo.</translation>
    </message>
    <message>
      <source>Flow meters</source>
      <translation>Caudalímetros</translation>
    </message>
    <message>
      <source>Flow meters with their tags. Each is snapped to a link.</source>
      <translation>Caudalímetros con sus etiquetas. Cada uno se ajusta a una línea.</translation>
    </message>
    <message>
      <source>Flow unit</source>
      <translation>Ud. de caudal</translation>
    </message>
    <message>
      <source>Flows</source>
      <translation>Caudales</translation>
    </message>
    <message>
      <source>Flows both ways</source>
      <translation>Circula en ambos sentidos</translation>
    </message>
    <message>
      <source>Flows from a table</source>
      <translation>Caudales de una tabla</translation>
    </message>
    <message>
      <source>Flows in pipes, pumps and valves.</source>
      <translation>Caudales en tuberías, bombas y válvulas.</translation>
    </message>
    <message>
      <source>Folder for calibrated.inp</source>
      <translation>Carpeta para calibrated.inp</translation>
    </message>
    <message>
      <source>Folder for tables</source>
      <translation>Carpeta para las tablas</translation>
    </message>
    <message>
      <source>Folder for the calibrated model</source>
      <translation>Carpeta para el modelo calibrado</translation>
    </message>
    <message>
      <source>Folder for the readings</source>
      <translation>Carpeta para las lecturas</translation>
    </message>
    <message>
      <source>For a workbook with several sheets of readings.</source>
      <translation>Para un libro con varias hojas de lecturas.</translation>
    </message>
    <message>
      <source>For a workbook with several sheets of readings: double-click and type the sheet's name.</source>
      <translation>Para un libro con varias hojas de lecturas: haga doble clic y escriba el nombre de la hoja.</translation>
    </message>
    <message>
      <source>For all sensors.</source>
      <translation>Para todos los sensores.</translation>
    </message>
    <message>
      <source>For districts with several meters: a table with the columns district, meter and direction.</source>
      <translation>Para sectores con varios caudalímetros: una tabla con las columnas district, meter y direction.</translation>
    </message>
    <message>
      <source>For layers without a model: PRVs, with their outlet pressures.</source>
      <translation>Para capas sin modelo: las VRP, con sus presiones de salida.</translation>
    </message>
    <message>
      <source>For layers without a model: a pipe's end joins a junction or another pipe that is this near.</source>
      <translation>Para capas sin modelo: el extremo de una tubería se une a un nudo o a otra tubería que esté a esta distancia o menos.</translation>
    </message>
    <message>
      <source>For layers without a model: a raster that gives the heights that they lack.</source>
      <translation>Para capas sin modelo: un ráster que da las cotas que les faltan.</translation>
    </message>
    <message>
      <source>For layers without a model: pumps, with their lifts.</source>
      <translation>Para capas sin modelo: las bombas, con la altura que añaden.</translation>
    </message>
    <message>
      <source>For layers without a model: sources, with their heads.</source>
      <translation>Para capas sin modelo: las fuentes, con sus alturas.</translation>
    </message>
    <message>
      <source>For layers without a model: tank, prv or pump, its node, pipe or X Y, and its water level, outlet pressure or lift in m, such as prv:P12=30.</source>
      <translation>Para capas sin modelo: tank (depósito), prv (VRP) o pump (bomba), su nudo, tubería o X Y, y su cota del agua, presión de salida o altura añadida en m, como prv:P12=30.</translation>
    </message>
    <message>
      <source>For layers without a model: tanks, with their floors and levels.</source>
      <translation>Para capas sin modelo: los depósitos, con sus soleras y niveles.</translation>
    </message>
    <message>
      <source>For layers without a model: the nodes that feed the network, each with its head in m, such as R1=85. A place on the map, X Y, serves for a node.</source>
      <translation>Para capas sin modelo: los nudos que alimentan la red, cada uno con su altura en m, como R1=85. Un punto del mapa, X Y, sirve en lugar de un nudo.</translation>
    </message>
    <message>
      <source>For layers without a model: use only the pipes with this value in their district field.</source>
      <translation>Para capas sin modelo: usa solo las tuberías con este valor en su campo de sector.</translation>
    </message>
    <message>
      <source>Forget these files</source>
      <translation>Olvidar estos archivos</translation>
    </message>
    <message>
      <source>Forget this table</source>
      <translation>Olvidar esta tabla</translation>
    </message>
    <message>
      <source>Found dry</source>
      <translation>Sin fuga</translation>
    </message>
    <message>
      <source>Found here</source>
      <translation>Hallada aquí</translation>
    </message>
    <message>
      <source>Found on pipe</source>
      <translation>Hallada en la tubería</translation>
    </message>
    <message>
      <source>Found on pipe {pipe}, inside the search area.</source>
      <translation>Hallada en la tubería {pipe}, dentro del área de búsqueda.</translation>
    </message>
    <message>
      <source>Found on pipe {pipe}, outside the search area.</source>
      <translation>Hallada en la tubería {pipe}, fuera del área de búsqueda.</translation>
    </message>
    <message>
      <source>From layers of their own</source>
      <translation>Desde capas propias</translation>
    </message>
    <message>
      <source>From node</source>
      <translation>Nudo inicial</translation>
    </message>
    <message>
      <source>From the sensor's point in your layer to its node or link. Orange: far, or as near another.</source>
      <translation>Del punto del sensor en su capa a su nudo o línea. Naranja: lejos, o igual de cerca de otro.</translation>
    </message>
    <message>
      <source>From the values</source>
      <translation>Según los valores</translation>
    </message>
    <message>
      <source>From your pipe layer.</source>
      <translation>De su capa de tuberías.</translation>
    </message>
    <message>
      <source>Further causes</source>
      <translation>Más causas</translation>
    </message>
    <message>
      <source>GDAL failed, perhaps on a full disk ({cause})</source>
      <translation>GDAL ha fallado, quizá por un disco lleno ({cause})</translation>
    </message>
    <message>
      <source>GPX, for a GPS</source>
      <translation>GPX, para un GPS</translation>
    </message>
    <message>
      <source>Gauge {sensor} always reads {size:shift} than the others imply: check its elevation, unit and node.</source>
      <translation>El manómetro {sensor} marca siempre {size:shift} de lo que indican los demás: revise su cota, su unidad y su nudo.</translation>
    </message>
    <message>
      <source>Gauge {sensor} has readings, yet closed links cut it off in the model: open one. It is not counted.</source>
      <translation>El manómetro {sensor} tiene lecturas, pero en el modelo lo aíslan líneas cerradas: abra una. No se tiene en cuenta.</translation>
    </message>
    <message>
      <source>Gauges</source>
      <translation>Manómetros</translation>
    </message>
    <message>
      <source>Gauges to spread</source>
      <translation>Manómetros que repartir</translation>
    </message>
    <message>
      <source>Gauges, largest fall first</source>
      <translation>Manómetros, de mayor a menor caída</translation>
    </message>
    <message>
      <source>GeoJSON of the pipes to search</source>
      <translation>GeoJSON de las tuberías que revisar</translation>
    </message>
    <message>
      <source>GeoPackage</source>
      <translation>GeoPackage</translation>
    </message>
    <message>
      <source>GeoPackage (*.gpkg)</source>
      <translation>GeoPackage (*.gpkg)</translation>
    </message>
    <message>
      <source>Give a leak either a pipe or a node.</source>
      <translation>Indique para cada fuga una tubería o un nudo.</translation>
    </message>
    <message>
      <source>Give an INP file, a pipe layer, or both. With both, the model comes from the INP, and the layers are matched to it by ID or by position. With layers alone, name the sources. Fields that you leave empty are guessed.</source>
      <translation>Indique un archivo INP, una capa de tuberías, o ambos. Con ambos, el modelo sale del INP, y las capas se le asocian por ID o por posición. Con solo capas, indique las fuentes. Los campos que deje vacíos se deducen.</translation>
    </message>
    <message>
      <source>Give both the baseline and the event, the event alone for a survey, or an onset in their place.</source>
      <translation>Indique la referencia y el evento, solo el evento para un diagnóstico, o un inicio de fuga en su lugar.</translation>
    </message>
    <message>
      <source>Give each its elevation in the sensors table or the logger layer, or give a terrain raster.</source>
      <translation>Indique la cota de cada uno en la tabla de sensores o en la capa de registradores, o indique un ráster del terreno.</translation>
    </message>
    <message>
      <source>Give it a HEAD curve or a POWER.</source>
      <translation>Asígnele una curva HEAD o una potencia POWER.</translation>
    </message>
    <message>
      <source>Give its readings as pressures.</source>
      <translation>Aporte sus lecturas como presiones.</translation>
    </message>
    <message>
      <source>Give the entry's status too: suspected, dry, confirmed or repaired.</source>
      <translation>Indique también el estado de la entrada: sospecha, sin fuga, confirmada o reparada.</translation>
    </message>
    <message>
      <source>Give the inflow's readings, and the customers with their bills if you have them.</source>
      <translation>Indique las lecturas del caudal de entrada, y los clientes con su consumo facturado si los tiene.</translation>
    </message>
    <message>
      <source>Give the leak's place either as a pipe or as coordinates.</source>
      <translation>Indique el lugar de la fuga como tubería o como coordenadas, pero no ambas cosas.</translation>
    </message>
    <message>
      <source>Give the period to calibrate on, such as 2024-03-04/2024-03-05.</source>
      <translation>Indique el periodo de calibración, como 2024-03-04/2024-03-05.</translation>
    </message>
    <message>
      <source>Give the place either as a pipe or as coordinates.</source>
      <translation>Indique el lugar como tubería o como coordenadas, pero no ambas cosas.</translation>
    </message>
    <message>
      <source>Give the readings as the flow in its outlet link.</source>
      <translation>Aporte las lecturas como caudal de su línea de salida.</translation>
    </message>
    <message>
      <source>Give the unit in the column's header, as in 'n54 [{unit}]', or in the sensors table.</source>
      <translation>Indique la unidad en el encabezado de la columna, como en «n54 [{unit}]», o en la tabla de sensores.</translation>
    </message>
    <message>
      <source>Give two numbers, such as 2; 5</source>
      <translation>Indique dos números, como 2; 5</translation>
    </message>
    <message>
      <source>Gives a usual roughness to pipes that have none.</source>
      <translation>Da una rugosidad habitual a las tuberías que no la tienen.</translation>
    </message>
    <message>
      <source>Good codes</source>
      <translation>Códigos válidos</translation>
    </message>
    <message>
      <source>Green line: minimum night flow.</source>
      <translation>Línea verde: caudal mínimo nocturno.</translation>
    </message>
    <message>
      <source>Growth</source>
      <translation>Crecimiento</translation>
    </message>
    <message>
      <source>Hazen-Williams C, Darcy-Weisbach height or Manning's n.</source>
      <translation>C de Hazen-Williams, rugosidad absoluta de Darcy-Weisbach o n de Manning.</translation>
    </message>
    <message>
      <source>Head</source>
      <translation>Altura</translation>
    </message>
    <message>
      <source>Head (m)</source>
      <translation>Altura (m)</translation>
    </message>
    <message>
      <source>Head drop (m)</source>
      <translation>Caída de altura (m)</translation>
    </message>
    <message>
      <source>Head loss</source>
      <translation>Pérdida de carga</translation>
    </message>
    <message>
      <source>Head loss (m)</source>
      <translation>Pérdida de carga (m)</translation>
    </message>
    <message>
      <source>Head loss (m/km)</source>
      <translation>Pérdida unitaria (m/km)</translation>
    </message>
    <message>
      <source>Head loss, times the model's</source>
      <translation>Pérdida de carga, en veces la del modelo</translation>
    </message>
    <message>
      <source>Head of sources</source>
      <translation>Altura de las fuentes</translation>
    </message>
    <message>
      <source>Header in row {row}</source>
      <translation>Encabezado en la fila {row}</translation>
    </message>
    <message>
      <source>Header row</source>
      <translation>Fila de encabezado</translation>
    </message>
    <message>
      <source>Heads</source>
      <translation>Alturas piezométricas</translation>
    </message>
    <message>
      <source>Higher: the filter trusts its interpolation less.</source>
      <translation>Más alto: el filtro se fía menos de su interpolación.</translation>
    </message>
    <message>
      <source>Higher: the filter trusts the sensors less.</source>
      <translation>Más alto: el filtro se fía menos de los sensores.</translation>
    </message>
    <message>
      <source>History</source>
      <translation>Historial</translation>
    </message>
    <message>
      <source>Holds</source>
      <translation>Contiene</translation>
    </message>
    <message>
      <source>Hourly inflow</source>
      <translation>Caudal horario de entrada</translation>
    </message>
    <message>
      <source>Hours in which a meter stood still were taken as gaps: {names}.</source>
      <translation>Las horas en que un caudalímetro estuvo parado se han tomado como huecos: {names}.</translation>
    </message>
    <message>
      <source>Hours into the period</source>
      <translation>Horas desde el inicio del periodo</translation>
    </message>
    <message>
      <source>How far the heads here fell against the rest of the zone, up to 1. It is a score, not a probability.</source>
      <translation>Cuánto bajaron aquí las alturas frente al resto de la zona, hasta 1. Es un índice, no una probabilidad.</translation>
    </message>
    <message>
      <source>How far the heads moved in each iteration. If it has not levelled off, raise K under Advanced.</source>
      <translation>Cuánto cambiaron las alturas en cada iteración. Si no se ha estabilizado, suba K en Avanzado.</translation>
    </message>
    <message>
      <source>How many loggers to add. With 0, only map what the sensors can see now.</source>
      <translation>Cuántos registradores añadir. Con 0, solo se cartografía lo que ven ahora los sensores.</translation>
    </message>
    <message>
      <source>How many nodes it has.</source>
      <translation>Cuántos nudos tiene.</translation>
    </message>
    <message>
      <source>How many times the filter corrects the heads.</source>
      <translation>Cuántas veces corrige el filtro las alturas.</translation>
    </message>
    <message>
      <source>How the heads between the gauges are estimated. GSI and AW-GSI interpolate along the pipes, the hydraulic fit adjusts the model, and the UKF filters correct what that leaves.</source>
      <translation>Cómo se estiman las alturas piezométricas entre manómetros. GSI y AW-GSI interpolan por las tuberías, el ajuste hidráulico adapta el modelo y los filtros UKF corrigen lo que queda.</translation>
    </message>
    <message>
      <source>How {name} is read</source>
      <translation>Cómo se lee {name}</translation>
    </message>
    <message>
      <source>Hydrant test {names} was not located blind: that needs readings in it alone, and within a day of it.</source>
      <translation>La prueba de hidrante {names} no se localizó a ciegas: hacen falta lecturas solo de ella, y otras a menos de un día.</translation>
    </message>
    <message>
      <source>Hydrant tests</source>
      <translation>Pruebas de hidrante</translation>
    </message>
    <message>
      <source>Hydrant tests, located blind</source>
      <translation>Pruebas de hidrante, localizadas a ciegas</translation>
    </message>
    <message>
      <source>Hydraulic fit</source>
      <translation>Ajuste hidráulico</translation>
    </message>
    <message>
      <source>ID</source>
      <translation>ID</translation>
    </message>
    <message>
      <source>ID field</source>
      <translation>Campo de ID</translation>
    </message>
    <message>
      <source>IDs that EPANET would refuse were changed in the INP file: {names}.</source>
      <translation>En el archivo INP se han cambiado los ID que EPANET rechazaría: {names}.</translation>
    </message>
    <message>
      <source>INP file</source>
      <translation>Archivo INP</translation>
    </message>
    <message>
      <source>If it is not, set the head loss formula.</source>
      <translation>Si no es así, indique la fórmula de pérdidas.</translation>
    </message>
    <message>
      <source>If it reads pressure, make its kind 'pressure'.</source>
      <translation>Si mide presión, cambie su tipo a presión (pressure).</translation>
    </message>
    <message>
      <source>If it reads the head itself, make its kind 'head'.</source>
      <translation>Si mide la propia altura, cambie su tipo a altura (head).</translation>
    </message>
    <message>
      <source>If letters look wrong, set the encoding.</source>
      <translation>Si las letras se ven mal, indique la codificación.</translation>
    </message>
    <message>
      <source>If that is wrong, set the codes that mean a good reading.</source>
      <translation>Si no es correcto, indique los códigos de lectura válida.</translation>
    </message>
    <message>
      <source>If they are not, set the diameter unit.</source>
      <translation>Si no es así, indique la unidad de diámetro.</translation>
    </message>
    <message>
      <source>If they are rates or the volume of each interval, give a unit such as m3/h or L/min.</source>
      <translation>Si son caudales o el volumen de cada intervalo, indique una unidad como m3/h o L/min.</translation>
    </message>
    <message>
      <source>If they are scaled already, mark it to be ignored. If not, export them scaled.</source>
      <translation>Si ya están escaladas, márquela como ignorada. Si no, expórtelas escaladas.</translation>
    </message>
    <message>
      <source>If those are dry, try these next</source>
      <translation>Si en esas no hay fuga, siga por estas</translation>
    </message>
    <message>
      <source>Ignored</source>
      <translation>Ignorada</translation>
    </message>
    <message>
      <source>Import INP</source>
      <translation>Importar INP</translation>
    </message>
    <message>
      <source>Import a sensors table</source>
      <translation>Importar una tabla de sensores</translation>
    </message>
    <message>
      <source>In EPANET</source>
      <translation>En EPANET</translation>
    </message>
    <message>
      <source>In EPANET, calibrated.inp is further from the readings than your model: {rmse:.2f} m against {before:.2f} m. Keep your own until you have checked the findings.</source>
      <translation>En EPANET, calibrated.inp se aleja más de las lecturas que su modelo: {rmse:.2f} m frente a {before:.2f} m. Conserve el suyo hasta haber revisado los hallazgos.</translation>
    </message>
    <message>
      <source>In EPANET, write one with File &gt; Export &gt; Network.</source>
      <translation>En EPANET, cree uno con Archivo &gt; Exportar &gt; Red.</translation>
    </message>
    <message>
      <source>In a search area</source>
      <translation>En un área de búsqueda</translation>
    </message>
    <message>
      <source>In calibrated.inp, {links} follow timed controls for this period. Any of their own are kept as comments.</source>
      <translation>En calibrated.inp, {links} siguen controles horarios para este periodo. Los suyos propios se conservan como comentarios.</translation>
    </message>
    <message>
      <source>In kW. It serves for a pump that has no lift.</source>
      <translation>En kW. Sirve para una bomba sin altura indicada.</translation>
    </message>
    <message>
      <source>In our copy of the pipes. Name each as the check lists it, such as gap:12+15, or give gap, island, twice or crossing for all of that kind.</source>
      <translation>En nuestra copia de las tuberías. Nombre cada uno como lo lista la revisión, por ejemplo gap:12+15, o escriba gap, island, twice o crossing para todos los de ese tipo.</translation>
    </message>
    <message>
      <source>In place of a sensors table. Without it, the network's size decides.</source>
      <translation>En lugar de una tabla de sensores. Si no se indica, depende del tamaño de la red.</translation>
    </message>
    <message>
      <source>In place of polygons: the field that names each one's district.</source>
      <translation>En lugar de polígonos: el campo que da el sector de cada elemento.</translation>
    </message>
    <message>
      <source>In the baseline, and in the event.</source>
      <translation>En la referencia y en el evento.</translation>
    </message>
    <message>
      <source>In the field '{field}' of {layer}, the values {names} change nothing. If they should, say what each means.</source>
      <translation>En el campo «{field}» de {layer}, los valores {names} no cambian nada. Si deberían, indique qué significa cada uno.</translation>
    </message>
    <message>
      <source>In the field '{field}' of {pipes}, these are no diameters, and count as gaps: {names}.</source>
      <translation>En el campo «{field}» de {pipes}, estos valores no son diámetros y cuentan como vacíos: {names}.</translation>
    </message>
    <message>
      <source>In the junction layer:</source>
      <translation>En la capa de nudos:</translation>
    </message>
    <message>
      <source>In the layer {layer}, the field '{field}' is not a number at {shown}. Correct or empty it.</source>
      <translation>En la capa {layer}, el campo «{field}» no es un número en {shown}. Corríjalo o vacíelo.</translation>
    </message>
    <message>
      <source>In the pipe layer:</source>
      <translation>En la capa de tuberías:</translation>
    </message>
    <message>
      <source>In {layer}, '{cell}' in the field '{field}' can be read in two ways. {remedy}</source>
      <translation>En {layer}, «{cell}» del campo «{field}» se puede leer de dos formas. {remedy}</translation>
    </message>
    <message>
      <source>In {layer}, '{cell}' in the field '{field}' of {name} is not a number in a unit that suits it. Correct or empty it.</source>
      <translation>En {layer}, «{cell}» en el campo «{field}» de {name} no es un número en una unidad adecuada. Corríjalo o vacíelo.</translation>
    </message>
    <message>
      <source>In {layer}, the field '{field}' is not a number at {shown}. Correct or empty it.</source>
      <translation>En {layer}, el campo «{field}» no es un número en {shown}. Corríjalo o vacíelo.</translation>
    </message>
    <message>
      <source>In {unit}, the level of {names} lies outside the tank. {remedy}</source>
      <translation>En {unit}, el nivel de {names} queda fuera del depósito. {remedy}</translation>
    </message>
    <message>
      <source>Inflows</source>
      <translation>Entradas</translation>
    </message>
    <message>
      <source>Inflows and outlines</source>
      <translation>Entradas y contornos</translation>
    </message>
    <message>
      <source>Install</source>
      <translation>Instalar</translation>
    </message>
    <message>
      <source>Install QGIS 3.40 or later, which brings newer ones.</source>
      <translation>Instale QGIS 3.40 o posterior, que trae otros más recientes.</translation>
    </message>
    <message>
      <source>Install QGIS 3.44 or later, which brings newer ones on macOS.</source>
      <translation>Instale QGIS 3.44 o posterior, que trae otros más recientes en macOS.</translation>
    </message>
    <message>
      <source>Install from file</source>
      <translation>Instalar desde archivo</translation>
    </message>
    <message>
      <source>Install from file…</source>
      <translation>Instalar desde archivo…</translation>
    </message>
    <message>
      <source>Installing. This takes about a minute, and you can go on working.</source>
      <translation>Instalando. Tarda alrededor de un minuto, y puede seguir trabajando.</translation>
    </message>
    <message>
      <source>Interpolating</source>
      <translation>Interpolando</translation>
    </message>
    <message>
      <source>Is the model good enough? This compares it with the readings, says what is likely wrong, and makes a calibrated copy of the INP file. It is optional: Run fits the model by itself.</source>
      <translation>¿Es bueno el modelo? Aquí se compara con las lecturas, se indica lo que probablemente está mal y se crea una copia calibrada del INP. Es opcional: Ejecutar ya ajusta el modelo.</translation>
    </message>
    <message>
      <source>Isolate a leak</source>
      <translation>Aislar una fuga</translation>
    </message>
    <message>
      <source>Isolating valves with their status. A shut one closes its pipe.</source>
      <translation>Válvulas de corte con su estado. Una cerrada cierra su tubería.</translation>
    </message>
    <message>
      <source>Isolation</source>
      <translation>Aislamiento</translation>
    </message>
    <message>
      <source>It also names valves that were turned, passing draws and faulty sensors. Confirm or rule out what a crew has checked, and run again. With no baseline it surveys the event for old leaks.</source>
      <translation>También señala válvulas maniobradas, consumos puntuales y sensores averiados. Confirme o descarte lo que haya revisado una brigada y vuelva a ejecutar. Sin referencia, busca fugas antiguas en el evento.</translation>
    </message>
    <message>
      <source>It gives all the inputs and settings. What you give beside it overrides it.</source>
      <translation>Aporta todos los datos y ajustes. Lo que usted indique además tiene prioridad.</translation>
    </message>
    <message>
      <source>It is a share: 0.1 for 10%.</source>
      <translation>Es una fracción: 0.1 para el 10%.</translation>
    </message>
    <message>
      <source>It is added to the entry's note.</source>
      <translation>Se añade a la nota de la entrada.</translation>
    </message>
    <message>
      <source>It is missing. Each file of readings needs the keys file and kind.</source>
      <translation>Falta. Cada archivo de lecturas necesita las claves file y kind.</translation>
    </message>
    <message>
      <source>It is shown beside each pipe in the table, the report and the exports.</source>
      <translation>Se muestra junto a cada tubería en la tabla, el informe y las exportaciones.</translation>
    </message>
    <message>
      <source>It is the advanced parameter '{label}' ({name}).</source>
      <translation>Es el parámetro avanzado «{label}» ({name}).</translation>
    </message>
    <message>
      <source>It is the parameter '{label}' ({name}).</source>
      <translation>Es el parámetro «{label}» ({name}).</translation>
    </message>
    <message>
      <source>It is under Readings, in Settings for all files.</source>
      <translation>Está en Lecturas, en Ajustes de todos los archivos.</translation>
    </message>
    <message>
      <source>It may as well be at {other}.</source>
      <translation>También podría estar en {other}.</translation>
    </message>
    <message>
      <source>It needs a header with the columns district, meter and direction.</source>
      <translation>Necesita un encabezado con las columnas district, meter y direction.</translation>
    </message>
    <message>
      <source>It needs a header, and under it a column of times such as 2024-03-04 13:05.</source>
      <translation>Necesita un encabezado, y debajo una columna de horas como 2024-03-04 13:05.</translation>
    </message>
    <message>
      <source>It needs no network. Without one, give only flows: each column is one district's inflow, unless a table says which meters add up to a district. With the districts' polygons, their list is a map.</source>
      <translation>No necesita red. Sin ella, aporte solo caudales: cada columna es la entrada de un sector, salvo que una tabla diga qué caudalímetros suman un sector. Con los polígonos de los sectores, la lista es un mapa.</translation>
    </message>
    <message>
      <source>It takes one value. Do not indent the line after it.</source>
      <translation>Admite un solo valor. No sangre la línea siguiente.</translation>
    </message>
    <message>
      <source>It was kept, as it is marked as trusted.</source>
      <translation>Se ha mantenido, porque está marcado como fiable.</translation>
    </message>
    <message>
      <source>It was left out.</source>
      <translation>Se ha excluido.</translation>
    </message>
    <message>
      <source>Iteration</source>
      <translation>Iteración</translation>
    </message>
    <message>
      <source>Iteration {number}: {change:.2g} m</source>
      <translation>Iteración {number}: {change:.2g} m</translation>
    </message>
    <message>
      <source>Iterations, K</source>
      <translation>Iteraciones, K</translation>
    </message>
    <message>
      <source>Its column in the readings, the SCADA tag. Double-click, and choose another or type part of it.</source>
      <translation>Su columna en las lecturas, la etiqueta del SCADA. Haga doble clic y elija otra o escriba parte de ella.</translation>
    </message>
    <message>
      <source>Its end, which is not included.</source>
      <translation>Su fin, que no se incluye.</translation>
    </message>
    <message>
      <source>Its first cell.</source>
      <translation>Su primera celda.</translation>
    </message>
    <message>
      <source>Its folder, or the summary.json in it.</source>
      <translation>Su carpeta, o el summary.json que contiene.</translation>
    </message>
    <message>
      <source>Its head must fall as its flow rises.</source>
      <translation>Su altura debe bajar al subir el caudal.</translation>
    </message>
    <message>
      <source>Its header.</source>
      <translation>Su encabezado.</translation>
    </message>
    <message>
      <source>Its length of pipe.</source>
      <translation>Su longitud de tubería.</translation>
    </message>
    <message>
      <source>Its level was left out; its changes within each period still count.</source>
      <translation>Se ha excluido su nivel; sus variaciones dentro de cada periodo sí cuentan.</translation>
    </message>
    <message>
      <source>Its node or link.</source>
      <translation>Su nudo o línea.</translation>
    </message>
    <message>
      <source>Its number among those that are detected in these readings, or the word last.</source>
      <translation>Su número entre los detectados en estas lecturas, o la palabra last.</translation>
    </message>
    <message>
      <source>Its number in the history.</source>
      <translation>Su número en el historial.</translation>
    </message>
    <message>
      <source>Its number on the map.</source>
      <translation>Su número en el mapa.</translation>
    </message>
    <message>
      <source>Its reservoirs and tanks, then the links that part it from other zones.</source>
      <translation>Sus embalses y depósitos, y después las líneas que la separan de otras zonas.</translation>
    </message>
    <message>
      <source>Its size. Double-click to change.</source>
      <translation>Su caudal. Doble clic para cambiarlo.</translation>
    </message>
    <message>
      <source>Its start.</source>
      <translation>Su inicio.</translation>
    </message>
    <message>
      <source>Join them</source>
      <translation>Unirlas</translation>
    </message>
    <message>
      <source>Junction ID</source>
      <translation>ID de los nudos</translation>
    </message>
    <message>
      <source>Junctions</source>
      <translation>Nudos</translation>
    </message>
    <message>
      <source>Junctions above the water level of every source, with no pump: {names}. {remedy}</source>
      <translation>Nudos por encima del nivel de agua de todas las fuentes, sin bomba: {names}. {remedy}</translation>
    </message>
    <message>
      <source>Junctions that have a demand were left out with their pipes: {names}.</source>
      <translation>Se han excluido, junto con sus tuberías, nudos que tienen demanda: {names}.</translation>
    </message>
    <message>
      <source>Junctions with no elevation got one from their neighbours: {names}. A gauge there needs an elevation of its own.</source>
      <translation>Los nudos sin cota han tomado una de sus vecinos: {names}. Un manómetro situado allí necesita su propia cota.</translation>
    </message>
    <message>
      <source>KML, for Google Earth</source>
      <translation>KML, para Google Earth</translation>
    </message>
    <message>
      <source>Keep the leak record</source>
      <translation>Llevar el registro de fugas</translation>
    </message>
    <message>
      <source>Kept even if they look faulty: {tags}</source>
      <translation>Se mantienen aunque parezcan averiados: {tags}</translation>
    </message>
    <message>
      <source>Kind</source>
      <translation>Tipo</translation>
    </message>
    <message>
      <source>LCSM by node</source>
      <translation>LCSM por nudo</translation>
    </message>
    <message>
      <source>LCSM candidate</source>
      <translation>Candidato LCSM</translation>
    </message>
    <message>
      <source>LCSM compares the event with a baseline, and a survey has none.</source>
      <translation>LCSM compara el evento con una referencia, y un diagnóstico no la tiene.</translation>
    </message>
    <message>
      <source>LCSM compares the event with a baseline. Give a baseline, or rank the pipes by signature.</source>
      <translation>LCSM compara el evento con una referencia. Indique una referencia, u ordene las tuberías por firma.</translation>
    </message>
    <message>
      <source>LCSM scatter</source>
      <translation>Dispersión LCSM</translation>
    </message>
    <message>
      <source>LCSM score</source>
      <translation>Índice LCSM</translation>
    </message>
    <message>
      <source>LCSM score {lcsm:.2f}; {length_m:.0f} m long</source>
      <translation>Índice LCSM {lcsm:.2f}; {length_m:.0f} m de longitud</translation>
    </message>
    <message>
      <source>Last reading</source>
      <translation>Última lectura</translation>
    </message>
    <message>
      <source>Latitude</source>
      <translation>Latitud</translation>
    </message>
    <message>
      <source>Latitude and longitude are in WGS 84, and the map is in {crs}.</source>
      <translation>La latitud y la longitud están en WGS 84, y el mapa en {crs}.</translation>
    </message>
    <message>
      <source>Leak</source>
      <translation>Fuga</translation>
    </message>
    <message>
      <source>Leak (L/s)</source>
      <translation>Fuga (L/s)</translation>
    </message>
    <message>
      <source>Leak Locator failed: {error}. Please report it, with the details in View &gt; Panels &gt; Log Messages.</source>
      <translation>Leak Locator ha fallado: {error}. Notifíquelo, con los detalles de Ver &gt; Paneles &gt; Mensajes del registro.</translation>
    </message>
    <message>
      <source>Leak Locator needs the EPANET library, which it can get for Windows, macOS and Linux on x86-64 only. This is {system} on {machine}.</source>
      <translation>Leak Locator necesita la biblioteca de EPANET, que solo puede obtener para Windows, macOS y Linux en x86-64. Este equipo es {system} en {machine}.</translation>
    </message>
    <message>
      <source>Leak Locator needs the Python packages {names}. In QGIS, choose Plugins &gt; Leak Locator &gt; Locate leaks, and press Install.</source>
      <translation>Leak Locator necesita los paquetes de Python {names}. En QGIS, elija Complementos &gt; Leak Locator &gt; Localizar fugas y pulse Instalar.</translation>
    </message>
    <message>
      <source>Leak Locator needs these Python packages, which your QGIS lacks: {names}.

Install downloads them into a folder in your QGIS profile. QGIS's own packages stay as they are.</source>
      <translation>Leak Locator necesita estos paquetes de Python, que faltan en su QGIS: {names}.

Instalar los descarga en una carpeta de su perfil de QGIS. Los paquetes propios de QGIS no cambian.</translation>
    </message>
    <message>
      <source>Leak Locator {version}, {now:%Y-%m-%d %H:%M}. An estimate: confirm on site before digging.</source>
      <translation>Leak Locator {version}, {now:%Y-%m-%d %H:%M}. Es una estimación: confírmela en campo antes de excavar.</translation>
    </message>
    <message>
      <source>Leak Locator's inputs in this project are damaged. Choose them again.</source>
      <translation>Los datos de Leak Locator de este proyecto están dañados. Vuelva a elegirlos.</translation>
    </message>
    <message>
      <source>Leak Locator: find where to look for a leak</source>
      <translation>Leak Locator: averigüe dónde buscar una fuga</translation>
    </message>
    <message>
      <source>Leak number</source>
      <translation>Número de fuga</translation>
    </message>
    <message>
      <source>Leak probability</source>
      <translation>Probabilidad de fuga</translation>
    </message>
    <message>
      <source>Leak record</source>
      <translation>Registro de fugas</translation>
    </message>
    <message>
      <source>Leak search report</source>
      <translation>Informe de búsqueda de fugas</translation>
    </message>
    <message>
      <source>Leak signature</source>
      <translation>Firma de la fuga</translation>
    </message>
    <message>
      <source>Leak size (L/s)</source>
      <translation>Caudal de fuga (L/s)</translation>
    </message>
    <message>
      <source>Leak sizes from {low} to {high} L/s make no range. Give 0.01 or more, smaller first.</source>
      <translation>Los caudales de fuga de {low} a {high} L/s no forman un intervalo. Indique 0.01 o más, con el menor primero.</translation>
    </message>
    <message>
      <source>Leak survey report</source>
      <translation>Informe de diagnóstico de fugas</translation>
    </message>
    <message>
      <source>Leak {leak}: probability {prob:.1%}; about {leak_lps:.1f} L/s; {length_m:.0f} m long</source>
      <translation>Fuga {leak}: probabilidad {prob:.1%}; unos {leak_lps:.1f} L/s; {length_m:.0f} m de longitud</translation>
    </message>
    <message>
      <source>Leak {number}: {flow:.1f} ± {sd:.1f} L/s. The chance that it is on {pipe} itself is {chance}. Its search area is {length:,.0f} m long (pipes: {count}).</source>
      <translation>Fuga {number}: {flow:.1f} ± {sd:.1f} L/s. La probabilidad de que esté justo en {pipe} es del {chance}. Su área de búsqueda abarca {length:.0f} m (tuberías: {count}).</translation>
    </message>
    <message>
      <source>Leak {number}: {size:.1f} ± {error:.1f} L/s, with {length:.0f} m of pipe to search</source>
      <translation>Fuga {number}: {size:.1f} ± {error:.1f} L/s, con {length:.0f} m de tubería que revisar</translation>
    </message>
    <message>
      <source>Leak {number}: {size} L/s, pipe {pipe}</source>
      <translation>Fuga {number}: {size} L/s, tubería {pipe}</translation>
    </message>
    <message>
      <source>Leaks at junctions</source>
      <translation>Fugas en nudos</translation>
    </message>
    <message>
      <source>Leaks on pipes</source>
      <translation>Fugas en tuberías</translation>
    </message>
    <message>
      <source>Leaks to draw at random</source>
      <translation>Fugas al azar</translation>
    </message>
    <message>
      <source>Leave it out and run again</source>
      <translation>Excluirlo y repetir</translation>
    </message>
    <message>
      <source>Leave out {pipe}</source>
      <translation>Excluir {pipe}</translation>
    </message>
    <message>
      <source>Leave them out</source>
      <translation>Excluirlas</translation>
    </message>
    <message>
      <source>Left out</source>
      <translation>Excluido</translation>
    </message>
    <message>
      <source>Left out is the honest figure: each gauge against a model calibrated without it.</source>
      <translation>«Excluido» es la cifra realista: cada manómetro frente a un modelo calibrado sin él.</translation>
    </message>
    <message>
      <source>Left out:</source>
      <translation>Excluido:</translation>
    </message>
    <message>
      <source>Length</source>
      <translation>Longitud</translation>
    </message>
    <message>
      <source>Length (m)</source>
      <translation>Longitud (m)</translation>
    </message>
    <message>
      <source>Length unit</source>
      <translation>Ud. de longitud</translation>
    </message>
    <message>
      <source>Lift</source>
      <translation>Altura añadida</translation>
    </message>
    <message>
      <source>Like your model, calibrated.inp needs EPANET 2.3, so the file itself was not run. A copy rewritten for EPANET 2.2 is {rmse:.2f} m off.</source>
      <translation>Igual que su modelo, calibrated.inp necesita EPANET 2.3, así que no se ejecutó el propio archivo. Una copia reescrita para EPANET 2.2 tiene un error de {rmse:.2f} m.</translation>
    </message>
    <message>
      <source>Likely error</source>
      <translation>Error probable</translation>
    </message>
    <message>
      <source>Likely errors</source>
      <translation>Errores probables</translation>
    </message>
    <message>
      <source>Likely errors ({count})</source>
      <translation>Errores probables ({count})</translation>
    </message>
    <message>
      <source>Likely errors that were mended in our copy: {names}.</source>
      <translation>Errores probables corregidos en nuestra copia: {names}.</translation>
    </message>
    <message>
      <source>Likely errors to mend</source>
      <translation>Errores probables que corregir</translation>
    </message>
    <message>
      <source>Line {line} ({words})</source>
      <translation>Línea {line} ({words})</translation>
    </message>
    <message>
      <source>Link</source>
      <translation>Línea</translation>
    </message>
    <message>
      <source>Links</source>
      <translation>Líneas</translation>
    </message>
    <message>
      <source>Links marked</source>
      <translation>Líneas marcadas</translation>
    </message>
    <message>
      <source>Links that end at an undefined node: {names}. Add the node or correct its ID.</source>
      <translation>Líneas que terminan en un nudo no definido: {names}. Añada el nudo o corrija su ID.</translation>
    </message>
    <message>
      <source>Links that start and end at the same node: {names}. Remove them, or split them at a new node.</source>
      <translation>Líneas que empiezan y terminan en el mismo nudo: {names}. Elimínelas, o divídalas con un nudo nuevo.</translation>
    </message>
    <message>
      <source>Links to check</source>
      <translation>Líneas que revisar</translation>
    </message>
    <message>
      <source>Links with problems</source>
      <translation>Líneas con problemas</translation>
    </message>
    <message>
      <source>List further messages.</source>
      <translation>Mostrar más mensajes.</translation>
    </message>
    <message>
      <source>List the history</source>
      <translation>Listar el historial</translation>
    </message>
    <message>
      <source>Lists the valves that shut off a leak, and the customers and pipes that then lose supply.</source>
      <translation>Enumera las válvulas que aíslan una fuga, y los abonados y tuberías que quedan sin suministro.</translation>
    </message>
    <message>
      <source>Load a shorter time or fewer sensors.</source>
      <translation>Cargue un periodo más corto o menos sensores.</translation>
    </message>
    <message>
      <source>Load the pressure readings.</source>
      <translation>Cargue las lecturas de presión.</translation>
    </message>
    <message>
      <source>Load the readings.</source>
      <translation>Cargue las lecturas.</translation>
    </message>
    <message>
      <source>Locate its leak</source>
      <translation>Localizar su fuga</translation>
    </message>
    <message>
      <source>Locate leaks</source>
      <translation>Localizar fugas</translation>
    </message>
    <message>
      <source>Located</source>
      <translation>Localizada</translation>
    </message>
    <message>
      <source>Located blind, {found} of {count} hydrant tests lay in the search area.</source>
      <translation>Localizadas a ciegas, {found} de {count} pruebas de hidrante quedaron en el área de búsqueda.</translation>
    </message>
    <message>
      <source>Locating hydrant test {name}</source>
      <translation>Localizando la prueba de hidrante {name}</translation>
    </message>
    <message>
      <source>Locating leaks</source>
      <translation>Localizando fugas</translation>
    </message>
    <message>
      <source>Logger sites: {count} more</source>
      <translation>Ubicación de registradores: {count} más</translation>
    </message>
    <message>
      <source>Loggers</source>
      <translation>Registradores</translation>
    </message>
    <message>
      <source>Longitude</source>
      <translation>Longitud</translation>
    </message>
    <message>
      <source>Look for lasting rises in each zone's inflow, or falls in its pressure. It needs a week or more.</source>
      <translation>Buscar subidas duraderas del caudal de entrada de cada zona, o bajadas de su presión. Necesita una semana o más.</translation>
    </message>
    <message>
      <source>Look for leaks and other causes, and rank the pipes.</source>
      <translation>Buscar fugas y otras causas, y ordenar las tuberías.</translation>
    </message>
    <message>
      <source>Look for leaks that were always there, in one period of readings.</source>
      <translation>Buscar fugas que siempre han estado ahí, en un solo periodo de lecturas.</translation>
    </message>
    <message>
      <source>Looking for onsets</source>
      <translation>Buscando inicios de fuga</translation>
    </message>
    <message>
      <source>Looking for slow growth</source>
      <translation>Buscando crecimientos lentos</translation>
    </message>
    <message>
      <source>Lost m³</source>
      <translation>Pérdida m³</translation>
    </message>
    <message>
      <source>Main, service line, hydrant stub, pump or PRV.</source>
      <translation>Tubería principal, acometida, ramal de hidrante, bomba o VRP.</translation>
    </message>
    <message>
      <source>Mains</source>
      <translation>Conducciones</translation>
    </message>
    <message>
      <source>Make layers</source>
      <translation>Crear capas</translation>
    </message>
    <message>
      <source>Make sensors of what is selected in the junction layer or the pipe layer.</source>
      <translation>Convertir en sensores lo seleccionado en la capa de nudos o en la de tuberías.</translation>
    </message>
    <message>
      <source>Makes an EPANET model from a pipe layer and your other layers. With readings and a period, it is calibrated to them.</source>
      <translation>Crea un modelo de EPANET a partir de una capa de tuberías y de sus otras capas. Con lecturas y un periodo, se calibra con ellas.</translation>
    </message>
    <message>
      <source>Makes node and link layers from an EPANET model. Pipes keep their bends. Elevations and lengths are in m and diameters in mm, whatever the model's units.</source>
      <translation>Crea capas de nudos y líneas a partir de un modelo de EPANET. Las tuberías conservan sus vértices. Cotas y longitudes van en m y diámetros en mm, sean cuales sean las unidades del modelo.</translation>
    </message>
    <message>
      <source>Makes readings with known leaks, through EPANET. Give them to 'Locate leaks' to see what your sensors could find.</source>
      <translation>Genera con EPANET lecturas con fugas conocidas. Páselas a «Localizar fugas» para ver qué encontrarían sus sensores.</translation>
    </message>
    <message>
      <source>Making the model</source>
      <translation>Creando el modelo</translation>
    </message>
    <message>
      <source>Mark it, such as prv:{name}=30, or say that its type means a valve.</source>
      <translation>Márquela, como prv:{name}=30, o indique que su tipo significa una válvula de corte.</translation>
    </message>
    <message>
      <source>Mark selected dry</source>
      <translation>Marcar sin fuga</translation>
    </message>
    <message>
      <source>Mark selected junctions</source>
      <translation>Marcar nudos seleccionados</translation>
    </message>
    <message>
      <source>Mark the PRV or pump between them, give the shut valves, or use only one zone.</source>
      <translation>Marque la VRP o la bomba que las separa, indique las válvulas cerradas, o use una sola zona.</translation>
    </message>
    <message>
      <source>Mark the source that feeds them.</source>
      <translation>Marque la fuente que los abastece.</translation>
    </message>
    <message>
      <source>Mark the sources: the places where water enters the network.</source>
      <translation>Marque las fuentes: los puntos por donde entra el agua en la red.</translation>
    </message>
    <message>
      <source>Marked as bad: {count}</source>
      <translation>Marcadas como erróneas: {count}</translation>
    </message>
    <message>
      <source>Marked. Now give its value in the table.</source>
      <translation>Marcado. Ahora indique su valor en la tabla.</translation>
    </message>
    <message>
      <source>Material</source>
      <translation>Material</translation>
    </message>
    <message>
      <source>May as well be at</source>
      <translation>También podría estar en</translation>
    </message>
    <message>
      <source>Mean error, as given</source>
      <translation>Error medio, original</translation>
    </message>
    <message>
      <source>Mean error, calibrated</source>
      <translation>Error medio, calibrado</translation>
    </message>
    <message>
      <source>Mean flow at the meters</source>
      <translation>Caudal medio en los caudalímetros</translation>
    </message>
    <message>
      <source>Mean pressure at the gauges</source>
      <translation>Presión media en los manómetros</translation>
    </message>
    <message>
      <source>Mean reading</source>
      <translation>Lectura media</translation>
    </message>
    <message>
      <source>Means</source>
      <translation>Significa</translation>
    </message>
    <message>
      <source>Measured pressure (m)</source>
      <translation>Presión medida (m)</translation>
    </message>
    <message>
      <source>Measuring distances</source>
      <translation>Midiendo distancias</translation>
    </message>
    <message>
      <source>Mend</source>
      <translation>Corregir</translation>
    </message>
    <message>
      <source>Mend selected</source>
      <translation>Corregir selección</translation>
    </message>
    <message>
      <source>Mend those that are selected in the table.</source>
      <translation>Corrige los que están seleccionados en la tabla.</translation>
    </message>
    <message>
      <source>Meters</source>
      <translation>Caudalímetros</translation>
    </message>
    <message>
      <source>Minimum night flow</source>
      <translation>Caudal mínimo nocturno</translation>
    </message>
    <message>
      <source>Minor loss</source>
      <translation>Pérdidas menores</translation>
    </message>
    <message>
      <source>Mixed</source>
      <translation>Mixto</translation>
    </message>
    <message>
      <source>Model</source>
      <translation>Modelo</translation>
    </message>
    <message>
      <source>Model error (m)</source>
      <translation>Error del modelo (m)</translation>
    </message>
    <message>
      <source>Month, day, year</source>
      <translation>Mes, día, año</translation>
    </message>
    <message>
      <source>More flows out of {names} than in. Give each meter's direction in a table of the districts' meters, and check that none is missing.</source>
      <translation>De {names} sale más caudal del que entra. Indique el sentido de cada caudalímetro en una tabla de caudalímetros de los sectores, y compruebe que no falta ninguno.</translation>
    </message>
    <message>
      <source>More than one is named only if the readings call for it.</source>
      <translation>Solo se señala más de una si las lecturas lo exigen.</translation>
    </message>
    <message>
      <source>Most leaks</source>
      <translation>Máximo de fugas</translation>
    </message>
    <message>
      <source>Most of {source} are 0, so none is used.</source>
      <translation>Casi todos {source} son 0, así que no se usa ninguno.</translation>
    </message>
    <message>
      <source>Most probable pipe</source>
      <translation>Tubería más probable</translation>
    </message>
    <message>
      <source>Move each along its pipe, or name the pipe in a field pipe_id.</source>
      <translation>Desplace cada una por su tubería, o indique la tubería en un campo pipe_id.</translation>
    </message>
    <message>
      <source>Name</source>
      <translation>Nombre</translation>
    </message>
    <message>
      <source>Name the leak record: a GeoPackage, such as leaks.gpkg.</source>
      <translation>Indique el registro de fugas: un GeoPackage, como fugas.gpkg.</translation>
    </message>
    <message>
      <source>Named leaks</source>
      <translation>Fugas señaladas</translation>
    </message>
    <message>
      <source>Named pipe</source>
      <translation>Tubería señalada</translation>
    </message>
    <message>
      <source>Names the pipe, the size and a search area for each leak that the readings show. It compares a baseline, before the leak, with an event. When the readings show no leak, it names none.</source>
      <translation>Señala la tubería, el caudal y un área de búsqueda para cada fuga que muestran las lecturas. Compara una referencia, anterior a la fuga, con un evento. Si las lecturas no muestran fugas, no señala ninguna.</translation>
    </message>
    <message>
      <source>Network</source>
      <translation>Red</translation>
    </message>
    <message>
      <source>New</source>
      <translation>Nueva</translation>
    </message>
    <message>
      <source>New here? Try the example town, then press Run.</source>
      <translation>¿Es su primera vez? Abra el ejemplo y pulse Ejecutar.</translation>
    </message>
    <message>
      <source>New: a rise in the last days. Confirmed: it has lasted. Click here to put the most urgent first.</source>
      <translation>Nueva: una subida en los últimos días. Confirmada: se ha mantenido. Haga clic aquí para poner primero lo más urgente.</translation>
    </message>
    <message>
      <source>Next logger</source>
      <translation>Próximo registrador</translation>
    </message>
    <message>
      <source>Night L/s</source>
      <translation>Noche L/s</translation>
    </message>
    <message>
      <source>Night flow (L/s)</source>
      <translation>Caudal nocturno (L/s)</translation>
    </message>
    <message>
      <source>Night flow now, less the usual.</source>
      <translation>El caudal nocturno actual, menos el habitual.</translation>
    </message>
    <message>
      <source>No GeoJSON, KML or GPX file was written. {error}</source>
      <translation>No se ha escrito ningún archivo GeoJSON, KML ni GPX. {error}</translation>
    </message>
    <message>
      <source>No change</source>
      <translation>Sin cambios</translation>
    </message>
    <message>
      <source>No column is named after a node or link. Under Sensors, pick them or import a sensors table.</source>
      <translation>Ninguna columna lleva el nombre de un nudo o una línea. En Sensores, elíjalos o importe una tabla de sensores.</translation>
    </message>
    <message>
      <source>No district is enclosed by flow meters. Choose files of inflows.</source>
      <translation>Ningún sector está delimitado por caudalímetros. Elija archivos de caudales de entrada.</translation>
    </message>
    <message>
      <source>No entry is selected. Select one in the table first.</source>
      <translation>No hay ninguna entrada seleccionada. Seleccione antes una en la tabla.</translation>
    </message>
    <message>
      <source>No entry of the leak record lies on this network, which has no CRS. Give its CRS.</source>
      <translation>Ninguna entrada del registro de fugas está sobre esta red, que no tiene SRC. Indique su SRC.</translation>
    </message>
    <message>
      <source>No field of {layer} names a district. Name its polygons as the inflows are named: {names}.</source>
      <translation>Ningún campo de {layer} nombra un sector. Dé a sus polígonos los nombres de los caudales de entrada: {names}.</translation>
    </message>
    <message>
      <source>No file of readings has a column {names}. Choose among {headers}.</source>
      <translation>Ningún archivo de lecturas tiene la columna {names}. Elija entre {headers}.</translation>
    </message>
    <message>
      <source>No flow meter is selected. Select one in the table first.</source>
      <translation>No hay ningún caudalímetro seleccionado. Seleccione antes uno en la tabla.</translation>
    </message>
    <message>
      <source>No flow meter was found in {names}. Head each column with its district's name and its unit, as in 'North [L/s]', or list it as a flow in the sensors table.</source>
      <translation>No se ha hallado ningún caudalímetro en {names}. Encabece cada columna con el nombre de su sector y su unidad, como en «Norte [L/s]», o inclúyala como flow en la tabla de sensores.</translation>
    </message>
    <message>
      <source>No gauge has a reading during hydrant test {names}, so it was not used: check its date, times and clock.</source>
      <translation>Ningún manómetro tiene lecturas durante la prueba de hidrante {names}, así que no se usó: revise su fecha, sus horas y su reloj.</translation>
    </message>
    <message>
      <source>No gauge has readings. Give each its column in the sensors table.</source>
      <translation>Ningún manómetro tiene lecturas. Dé a cada uno su columna en la tabla de sensores.</translation>
    </message>
    <message>
      <source>No gauge is connected in {period}: {tags} read about 0 m. Choose a period when they were in place.</source>
      <translation>No hay ningún manómetro conectado en {period}: {tags} marcan unos 0 m. Elija un periodo en el que estuvieran instalados.</translation>
    </message>
    <message>
      <source>No head was given for the sources {names}, so their elevations are taken as water levels.</source>
      <translation>No se ha dado altura a las fuentes {names}, y sus cotas se toman como niveles de agua.</translation>
    </message>
    <message>
      <source>No junction lies two or three pipes from {place}. Misplace another gauge.</source>
      <translation>Ningún nudo está a dos o tres tuberías de {place}. Desplace otro manómetro.</translation>
    </message>
    <message>
      <source>No junction with an ID is selected. Select the sources in the junction layer first.</source>
      <translation>No hay ningún nudo con ID seleccionado. Seleccione antes las fuentes en la capa de nudos.</translation>
    </message>
    <message>
      <source>No known valve parts pipe {pipe} from {sources}.</source>
      <translation>Ninguna válvula conocida separa la tubería {pipe} de {sources}.</translation>
    </message>
    <message>
      <source>No layer that is read has the values {names}, so their meanings change nothing.</source>
      <translation>Ninguna capa leída tiene los valores {names}, así que sus significados no cambian nada.</translation>
    </message>
    <message>
      <source>No layers of your own? Choose the INP's CRS and make them.</source>
      <translation>¿No tiene capas propias? Elija el SRC del INP y créelas.</translation>
    </message>
    <message>
      <source>No leak can be located there. Add the missing pipe or source.</source>
      <translation>Allí no se puede localizar ninguna fuga. Añada la tubería o la fuente que falta.</translation>
    </message>
    <message>
      <source>No leak can be named.</source>
      <translation>No se puede señalar ninguna fuga.</translation>
    </message>
    <message>
      <source>No leak record is in use.</source>
      <translation>No hay ningún registro de fugas en uso.</translation>
    </message>
    <message>
      <source>No link is selected. Select some in the pipe layer first.</source>
      <translation>No hay ninguna línea seleccionada. Seleccione antes alguna en la capa de tuberías.</translation>
    </message>
    <message>
      <source>No node is selected. Select some in the junction layer first.</source>
      <translation>No hay ningún nudo seleccionado. Seleccione antes alguno en la capa de nudos.</translation>
    </message>
    <message>
      <source>No node lies in a district of {layer}. Check the CRS of both.</source>
      <translation>Ningún nudo cae en un sector de {layer}. Revise el SRC de ambos.</translation>
    </message>
    <message>
      <source>No onset was found in these readings. Set the periods yourself.</source>
      <translation>No se ha hallado ningún inicio de fuga en estas lecturas. Fije usted los periodos.</translation>
    </message>
    <message>
      <source>No open link brings water to any gauge. {remedy}</source>
      <translation>Ningún tramo abierto lleva agua a ningún manómetro. {remedy}</translation>
    </message>
    <message>
      <source>No open link feeds node {nodes}: the heads there mean nothing.</source>
      <translation>Ninguna línea abierta alimenta el nudo {nodes}: sus alturas no significan nada.</translation>
    </message>
    <message>
      <source>No pipe is ranked, since no leak is named.</source>
      <translation>No se ordena ninguna tubería, porque no se señala ninguna fuga.</translation>
    </message>
    <message>
      <source>No pipe is selected. Select some in the table or on the map.</source>
      <translation>No hay ninguna tubería seleccionada. Seleccione alguna en la tabla o en el mapa.</translation>
    </message>
    <message>
      <source>No pipe of {pipes} is in the zone {names}. Choose the district field, and one of its values: {known}.</source>
      <translation>Ninguna tubería de {pipes} está en la zona {names}. Elija el campo de sector y uno de sus valores: {known}.</translation>
    </message>
    <message>
      <source>No pipe of {pipes} is in use. Check what the values of its status mean.</source>
      <translation>Ninguna tubería de {pipes} está en servicio. Revise qué significan los valores de su estado.</translation>
    </message>
    <message>
      <source>No pipe of {pipes} is joined to a source. Mark one that is on the mains.</source>
      <translation>Ninguna tubería de {pipes} está unida a una fuente. Marque una que esté en la red.</translation>
    </message>
    <message>
      <source>No pipe of {pipes} is within {tolerance:g} m of a junction of {junctions}. {remedy}</source>
      <translation>Ninguna tubería de {pipes} está a menos de {tolerance:g} m de un nudo de {junctions}. {remedy}</translation>
    </message>
    <message>
      <source>No point of {layer} lies within {reach:g} m of the network. {remedy}</source>
      <translation>Ningún punto de {layer} está a menos de {reach:g} m de la red. {remedy}</translation>
    </message>
    <message>
      <source>No pressure sensor has readings in both periods. Choose periods that the same loggers cover.</source>
      <translation>Ningún sensor de presión tiene lecturas en ambos periodos. Elija periodos que cubran los mismos registradores.</translation>
    </message>
    <message>
      <source>No pressure sensor on a junction has readings. Pick at least one, and load its readings.</source>
      <translation>Ningún sensor de presión en un nudo de caudal tiene lecturas. Elija al menos uno y cargue sus lecturas.</translation>
    </message>
    <message>
      <source>No reading</source>
      <translation>Sin lectura</translation>
    </message>
    <message>
      <source>No readings</source>
      <translation>Sin lecturas</translation>
    </message>
    <message>
      <source>No readings for {ids}. Double-click in Column to give each its own, or it is left out.</source>
      <translation>No hay lecturas de {ids}. Haga doble clic en Columna para dar a cada uno la suya, o quedará excluido.</translation>
    </message>
    <message>
      <source>No readings in the period from {sensors}: the run went on without them.</source>
      <translation>Sin lecturas de {sensors} en el periodo: el cálculo siguió sin ellas.</translation>
    </message>
    <message>
      <source>No readings in the {period:period} from {sensors}: the run went on without them there.</source>
      <translation>Sin lecturas de {sensors} ({period:period}): en ese periodo el cálculo siguió sin ellas.</translation>
    </message>
    <message>
      <source>No sensor has readings in {sources}. Give each sensor one of the tags there: {names}.</source>
      <translation>Ningún sensor tiene lecturas en {sources}. Dé a cada sensor una de sus etiquetas: {names}.</translation>
    </message>
    <message>
      <source>No single leak stands out: any leakage is spread out, and no place can be named.</source>
      <translation>No destaca ninguna fuga: si hay pérdidas, están repartidas y no se puede señalar un lugar.</translation>
    </message>
    <message>
      <source>No source is marked in {layer}. Mark each place where water enters the network, with its head, such as R1=85.</source>
      <translation>No hay ninguna fuente marcada en {layer}. Marque cada punto por donde entra el agua en la red, con su altura, como R1=85.</translation>
    </message>
    <message>
      <source>No zone has enough gauges for an LCSM score.</source>
      <translation>Ninguna zona tiene manómetros suficientes para el índice LCSM.</translation>
    </message>
    <message>
      <source>No zone has enough pressure sensors for an LCSM score.</source>
      <translation>Ninguna zona tiene sensores de presión suficientes para el índice LCSM.</translation>
    </message>
    <message>
      <source>No.</source>
      <translation>N.º</translation>
    </message>
    <message>
      <source>Node</source>
      <translation>Nudo</translation>
    </message>
    <message>
      <source>Node or link</source>
      <translation>Nudo o línea</translation>
    </message>
    <message>
      <source>Node {node}: LCSM {score}, head {head} m, drop {drop} m</source>
      <translation>Nudo {node}: LCSM {score}, altura {head} m, caída {drop} m</translation>
    </message>
    <message>
      <source>Nodes</source>
      <translation>Nudos</translation>
    </message>
    <message>
      <source>Nodes on islands, with no pipe to a source: {names}. {remedy}</source>
      <translation>Nudos en islas, sin tubería hasta una fuente: {names}. {remedy}</translation>
    </message>
    <message>
      <source>Nodes on no pipe: {names}. Join each to a pipe, or remove it.</source>
      <translation>Nudos sin tubería: {names}. Una cada uno a una tubería, o elimínelo.</translation>
    </message>
    <message>
      <source>Nodes that closed links cut off from every source: {names}. Open the link if they have water.</source>
      <translation>Nudos aislados de toda fuente por líneas cerradas: {names}. Abra la línea si tienen agua.</translation>
    </message>
    <message>
      <source>Nodes that {pipes} names, and the junction layer lacks, were made at the ends of its lines: {names}.</source>
      <translation>Los nudos que {pipes} nombra y que faltan en la capa de nudos se han creado en los extremos de sus líneas: {names}.</translation>
    </message>
    <message>
      <source>Nodes to check</source>
      <translation>Nudos que revisar</translation>
    </message>
    <message>
      <source>Nodes were added where pipes end at no junction: {names}.</source>
      <translation>Se han añadido nudos donde las tuberías no terminan en ninguno: {names}.</translation>
    </message>
    <message>
      <source>Nodes where a logger can go</source>
      <translation>Nudos que admiten un registrador</translation>
    </message>
    <message>
      <source>Nodes with no pipe to a source are not in the INP file: {names}.</source>
      <translation>Los nudos sin tubería hasta una fuente no están en el archivo INP: {names}.</translation>
    </message>
    <message>
      <source>Nodes with problems</source>
      <translation>Nudos con problemas</translation>
    </message>
    <message>
      <source>Nodes without coordinates: {names}. They are in the model and not on the map.</source>
      <translation>Nudos sin coordenadas: {names}. Están en el modelo, pero no en el mapa.</translation>
    </message>
    <message>
      <source>Nodes, by ID</source>
      <translation>Nudos, por ID</translation>
    </message>
    <message>
      <source>None</source>
      <translation>Ninguno</translation>
    </message>
    <message>
      <source>None of the districts' meters ({meters}) has readings. Name them as the columns of flows are named: {names}.</source>
      <translation>Ningún caudalímetro de los sectores ({meters}) tiene lecturas. Nómbrelos como las columnas de caudales: {names}.</translation>
    </message>
    <message>
      <source>None: a schematic</source>
      <translation>Ninguno: un esquema</translation>
    </message>
    <message>
      <source>None: use layers alone</source>
      <translation>Ninguno: usar solo capas</translation>
    </message>
    <message>
      <source>Normal</source>
      <translation>Normal</translation>
    </message>
    <message>
      <source>Not counted, since their real place is not marked: {unmarked}.</source>
      <translation>Sin contar, porque no se ha marcado su lugar real: {unmarked}.</translation>
    </message>
    <message>
      <source>Not observable, with fewer than two pressure sensors and so no LCSM score: {zones}.</source>
      <translation>No observables, con menos de dos sensores de presión y por tanto sin índice LCSM: {zones}.</translation>
    </message>
    <message>
      <source>Not observable: it has too few sensors, so it has no score.</source>
      <translation>No observable: tiene muy pocos sensores, y por eso no tiene índice.</translation>
    </message>
    <message>
      <source>Not on the map, since no polygon has their name: {names}.</source>
      <translation>No están en el mapa, porque ningún polígono lleva su nombre: {names}.</translation>
    </message>
    <message>
      <source>Not used</source>
      <translation>Sin usar</translation>
    </message>
    <message>
      <source>Note</source>
      <translation>Nota</translation>
    </message>
    <message>
      <source>Note this run's leaks as suspected in the leak record, which outlives runs.</source>
      <translation>Anotar las fugas de este cálculo como sospechas en el registro de fugas, que perdura entre cálculos.</translation>
    </message>
    <message>
      <source>Notes</source>
      <translation>Notas</translation>
    </message>
    <message>
      <source>Notes ({count})</source>
      <translation>Notas ({count})</translation>
    </message>
    <message>
      <source>Nothing has been run yet. When the first three steps are ready, press Run.</source>
      <translation>Aún no se ha ejecutado nada. Cuando los tres primeros pasos estén listos, pulse Ejecutar.</translation>
    </message>
    <message>
      <source>Nothing stands out as wrong.</source>
      <translation>No destaca ningún defecto.</translation>
    </message>
    <message>
      <source>Nothing was left out.</source>
      <translation>No se ha excluido nada.</translation>
    </message>
    <message>
      <source>Number of leaks named</source>
      <translation>Número de fugas señaladas</translation>
    </message>
    <message>
      <source>Number of links</source>
      <translation>Número de líneas</translation>
    </message>
    <message>
      <source>Number of new loggers</source>
      <translation>Número de registradores nuevos</translation>
    </message>
    <message>
      <source>Number of nodes</source>
      <translation>Número de nudos</translation>
    </message>
    <message>
      <source>Number of onsets</source>
      <translation>Número de inicios</translation>
    </message>
    <message>
      <source>Number of other causes named</source>
      <translation>Número de otras causas señaladas</translation>
    </message>
    <message>
      <source>Number of problems</source>
      <translation>Número de problemas</translation>
    </message>
    <message>
      <source>Number of zones</source>
      <translation>Número de zonas</translation>
    </message>
    <message>
      <source>Of demands, and of readings that name no unit.</source>
      <translation>De las demandas, y de las lecturas que no indican unidad.</translation>
    </message>
    <message>
      <source>Of elevations and lengths.</source>
      <translation>De cotas y longitudes.</translation>
    </message>
    <message>
      <source>Of the diameter field.</source>
      <translation>Del campo de diámetro.</translation>
    </message>
    <message>
      <source>Of the length field alone.</source>
      <translation>Solo del campo de longitud.</translation>
    </message>
    <message>
      <source>Of the pressures that PRVs hold.</source>
      <translation>De las presiones que mantienen las VRP.</translation>
    </message>
    <message>
      <source>Of the readings that state none, such as bar or m3/h.</source>
      <translation>De las lecturas que no indican ninguna, como bar o m3/h.</translation>
    </message>
    <message>
      <source>Off (m)</source>
      <translation>Dist. (m)</translation>
    </message>
    <message>
      <source>Off by</source>
      <translation>Error</translation>
    </message>
    <message>
      <source>Off by (m)</source>
      <translation>Error (m)</translation>
    </message>
    <message>
      <source>On half of the pipes, a leak under about {flow:lps} would not show.</source>
      <translation>En la mitad de las tuberías no se notaría una fuga de menos de unos {flow:lps}.</translation>
    </message>
    <message>
      <source>One more logger at node {node} would best split the search area.</source>
      <translation>Un registrador más en el nudo {node} sería el que mejor dividiría el área de búsqueda.</translation>
    </message>
    <message>
      <source>One more logger at {node} would best split the search area.</source>
      <translation>Un registrador más en {node} sería el que mejor dividiría el área de búsqueda.</translation>
    </message>
    <message>
      <source>One more logger here would best split the search area.</source>
      <translation>Un registrador más aquí sería el que mejor dividiría el área de búsqueda.</translation>
    </message>
    <message>
      <source>Only a confirmed or repaired leak has a real place. Leave the place out, or add a new entry.</source>
      <translation>Solo una fuga confirmada o reparada tiene lugar real. Omita el lugar, o añada una entrada nueva.</translation>
    </message>
    <message>
      <source>Only a pressure or level gauge has an elevation. Leave it empty.</source>
      <translation>Solo los sensores de presión o de nivel tienen cota. Déjela vacía.</translation>
    </message>
    <message>
      <source>Only selected</source>
      <translation>Solo la selección</translation>
    </message>
    <message>
      <source>Only the zone</source>
      <translation>Solo la zona</translation>
    </message>
    <message>
      <source>Onset number</source>
      <translation>Número de inicio</translation>
    </message>
    <message>
      <source>Onset, in place of the periods</source>
      <translation>Inicio de fuga, en lugar de los periodos</translation>
    </message>
    <message>
      <source>Onsets</source>
      <translation>Inicios</translation>
    </message>
    <message>
      <source>Onsets: {onsets}. Repairs: {repairs}.</source>
      <translation>Inicios: {onsets}. Reparaciones: {repairs}.</translation>
    </message>
    <message>
      <source>Open a leak record</source>
      <translation>Abrir un registro de fugas</translation>
    </message>
    <message>
      <source>Open a setup</source>
      <translation>Abrir una configuración</translation>
    </message>
    <message>
      <source>Open example</source>
      <translation>Abrir ejemplo</translation>
    </message>
    <message>
      <source>Open it in EPANET to see more.</source>
      <translation>Ábralo en EPANET para ver más.</translation>
    </message>
    <message>
      <source>Open or closed.</source>
      <translation>Abierta o cerrada.</translation>
    </message>
    <message>
      <source>Open pipes join the pressure zones {names} of the field '{field}'. {remedy}</source>
      <translation>Hay tuberías abiertas que unen las zonas de presión {names} del campo «{field}». {remedy}</translation>
    </message>
    <message>
      <source>Open pipes lead round the pumps or control valves {names}. {remedy}</source>
      <translation>Hay tuberías abiertas que rodean las bombas o válvulas de control {names}. {remedy}</translation>
    </message>
    <message>
      <source>Open setup…</source>
      <translation>Abrir configuración…</translation>
    </message>
    <message>
      <source>Open valves on pipes that the model has closed, and that stay so: {names}. Check which is right.</source>
      <translation>Válvulas abiertas en tuberías que el modelo tiene cerradas, y que siguen así: {names}. Compruebe cuál es lo correcto.</translation>
    </message>
    <message>
      <source>Open {names} in the model, or mark the source that feeds them.</source>
      <translation>Abra {names} en el modelo, o marque la fuente que los abastece.</translation>
    </message>
    <message>
      <source>Open, closed, abandoned or CV (check valve).</source>
      <translation>Abierta, cerrada, abandonada o CV (válvula de retención).</translation>
    </message>
    <message>
      <source>Or a change to undo</source>
      <translation>O un cambio que deshacer</translation>
    </message>
    <message>
      <source>Or run this command in a terminal (on Windows, the OSGeo4W Shell), then press Install:</source>
      <translation>O ejecute esta orden en un terminal (en Windows, OSGeo4W Shell) y pulse Instalar:</translation>
    </message>
    <message>
      <source>Or start a new record</source>
      <translation>O empezar un registro nuevo</translation>
    </message>
    <message>
      <source>Or the ID of its pipe</source>
      <translation>O el ID de su tubería</translation>
    </message>
    <message>
      <source>Orange: as given. Blue: calibrated without that sensor.</source>
      <translation>Naranja: original. Azul: calibrado sin ese sensor.</translation>
    </message>
    <message>
      <source>Orange: as given. Blue: calibrated.</source>
      <translation>Naranja: original. Azul: calibrado.</translation>
    </message>
    <message>
      <source>Ordering the sites</source>
      <translation>Ordenando las ubicaciones</translation>
    </message>
    <message>
      <source>Other causes</source>
      <translation>Otras causas</translation>
    </message>
    <message>
      <source>Out of date. Changed since this run: {what}.</source>
      <translation>Desactualizado. Desde este cálculo hay cambios en {what}.</translation>
    </message>
    <message>
      <source>Outlines</source>
      <translation>Contornos</translation>
    </message>
    <message>
      <source>Over all pipes, the head losses are {factor:.1f} times the model's.</source>
      <translation>En el conjunto de las tuberías, las pérdidas de carga son {factor:.1f} veces las del modelo.</translation>
    </message>
    <message>
      <source>PDF report</source>
      <translation>Informe PDF</translation>
    </message>
    <message>
      <source>PRV</source>
      <translation>VRP</translation>
    </message>
    <message>
      <source>PRV setting</source>
      <translation>Consigna de VRP</translation>
    </message>
    <message>
      <source>PRVs</source>
      <translation>VRP</translation>
    </message>
    <message>
      <source>Page {number} of {count}</source>
      <translation>Página {number} de {count}</translation>
    </message>
    <message>
      <source>Part the items with semicolons.</source>
      <translation>Separe los elementos con punto y coma.</translation>
    </message>
    <message>
      <source>Period</source>
      <translation>Periodo</translation>
    </message>
    <message>
      <source>Periods</source>
      <translation>Periodos</translation>
    </message>
    <message>
      <source>Pick the nodes that have a pressure logger, and tanks with a level.</source>
      <translation>Elija los nudos con registrador de presión y los depósitos con nivel.</translation>
    </message>
    <message>
      <source>Pick the nodes whose demand is read by automatic customer meters.</source>
      <translation>Elija los nudos cuya demanda se mide con contadores de telelectura (AMR).</translation>
    </message>
    <message>
      <source>Pick the pipes, pumps and valves with a flow meter.</source>
      <translation>Elija las tuberías, bombas y válvulas con caudalímetro.</translation>
    </message>
    <message>
      <source>Pick the pressure gauges on the map or from a layer, or load readings named after nodes.</source>
      <translation>Elija los manómetros en el mapa o de una capa, o cargue lecturas con nombres de nudos.</translation>
    </message>
    <message>
      <source>Pick the sensors first.</source>
      <translation>Elija antes los sensores.</translation>
    </message>
    <message>
      <source>Pick them as gauges</source>
      <translation>Elegirlos como manómetros</translation>
    </message>
    <message>
      <source>Picked sensors</source>
      <translation>Sensores elegidos</translation>
    </message>
    <message>
      <source>Pipe</source>
      <translation>Tubería</translation>
    </message>
    <message>
      <source>Pipe ID</source>
      <translation>ID de las tuberías</translation>
    </message>
    <message>
      <source>Pipe length unit</source>
      <translation>Unidad de las tuberías</translation>
    </message>
    <message>
      <source>Pipe to search (m)</source>
      <translation>Tubería que revisar (m)</translation>
    </message>
    <message>
      <source>Pipe {pipe}</source>
      <translation>La tubería {pipe}</translation>
    </message>
    <message>
      <source>Pipe {pipe} is shut off already.</source>
      <translation>La tubería {pipe} ya está aislada.</translation>
    </message>
    <message>
      <source>Pipes</source>
      <translation>Tuberías</translation>
    </message>
    <message>
      <source>Pipes checked and found dry</source>
      <translation>Tuberías revisadas y sin fuga</translation>
    </message>
    <message>
      <source>Pipes of zero diameter: {names}. Give each a diameter above 0.</source>
      <translation>Tuberías de diámetro cero: {names}. Dé a cada una un diámetro mayor que 0.</translation>
    </message>
    <message>
      <source>Pipes of zero length in {pipes}: {names}. Give each a length.</source>
      <translation>Tuberías de longitud cero en {pipes}: {names}. Dé una longitud a cada una.</translation>
    </message>
    <message>
      <source>Pipes of zero length: {names}. Give each a length above 0.</source>
      <translation>Tuberías de longitud cero: {names}. Dé a cada una una longitud mayor que 0.</translation>
    </message>
    <message>
      <source>Pipes of zero length: {names}. Give each a length, or merge its two nodes.</source>
      <translation>Tuberías de longitud cero: {names}. Dé una longitud a cada una, o fusione sus dos nudos.</translation>
    </message>
    <message>
      <source>Pipes of zero roughness: {names}. Give each a roughness above 0.</source>
      <translation>Tuberías de rugosidad cero: {names}. Dé a cada una una rugosidad mayor que 0.</translation>
    </message>
    <message>
      <source>Pipes of {pipes} end at nodes that the junction layer lacks: {names}. Add the nodes, or leave the start and end node fields unset to connect the pipes by snapping.</source>
      <translation>Hay tuberías de {pipes} que terminan en nudos que faltan en la capa de nudos: {names}. Añada los nudos, o deje sin indicar los campos de nudo inicial y final para conectar las tuberías por cercanía.</translation>
    </message>
    <message>
      <source>Pipes of {pipes} that are abandoned or not yet laid were left out: {names}.</source>
      <translation>Se han excluido las tuberías de {pipes} abandonadas o aún sin instalar: {names}.</translation>
    </message>
    <message>
      <source>Pipes of {pipes} that are drawn far from their nodes in the INP: {names}. {remedy}</source>
      <translation>Tuberías de {pipes} dibujadas lejos de sus nudos del INP: {names}. {remedy}</translation>
    </message>
    <message>
      <source>Pipes that are drawn twice: {names}. {remedy}</source>
      <translation>Tuberías dibujadas dos veces: {names}. {remedy}</translation>
    </message>
    <message>
      <source>Pipes that nearly meet, and are not joined: {names}. {remedy}</source>
      <translation>Tuberías que casi se tocan y no están unidas: {names}. {remedy}</translation>
    </message>
    <message>
      <source>Pipes to search</source>
      <translation>Tuberías que revisar</translation>
    </message>
    <message>
      <source>Pipes to search that have no coordinates: {pipes}.</source>
      <translation>Tuberías que revisar sin coordenadas: {pipes}.</translation>
    </message>
    <message>
      <source>Pipes under 10 mm or over 6 m wide: {names}. Check the diameter and its unit.</source>
      <translation>Tuberías de menos de 10 mm o más de 6 m de diámetro: {names}. Revise el diámetro y su unidad.</translation>
    </message>
    <message>
      <source>Pipes whose roughness is unusual for the {formula} formula: {names}. {remedy}</source>
      <translation>Tuberías de rugosidad inusual para la fórmula {formula}: {names}. {remedy}</translation>
    </message>
    <message>
      <source>Pipes with a node or a gap along them were cut into pieces, ID_1, ID_2 and so on: {names}.</source>
      <translation>Las tuberías con un nudo o un hueco en su trazado se han cortado en tramos, ID_1, ID_2, etc.: {names}.</translation>
    </message>
    <message>
      <source>Pipes with no diameter got that of their neighbours, as a guess: {names}.</source>
      <translation>Las tuberías sin diámetro han tomado el de sus vecinas, como estimación: {names}.</translation>
    </message>
    <message>
      <source>Pipes with no line, or too short to have two ends, were left out: {names}.</source>
      <translation>Se han excluido las tuberías sin trazado, o demasiado cortas para tener dos extremos: {names}.</translation>
    </message>
    <message>
      <source>Pipes with no roughness or material got that of their neighbours, as a guess: {names}.</source>
      <translation>Las tuberías sin rugosidad ni material han tomado los de sus vecinas, como estimación: {names}.</translation>
    </message>
    <message>
      <source>Pipes with the highest LCSM scores</source>
      <translation>Tuberías con mayor índice LCSM</translation>
    </message>
    <message>
      <source>Place</source>
      <translation>Lugar</translation>
    </message>
    <message>
      <source>Place loggers</source>
      <translation>Ubicar registradores</translation>
    </message>
    <message>
      <source>Placing loggers</source>
      <translation>Ubicando registradores</translation>
    </message>
    <message>
      <source>Plot</source>
      <translation>Gráfico</translation>
    </message>
    <message>
      <source>Plots</source>
      <translation>Gráficos</translation>
    </message>
    <message>
      <source>Point: 1.5</source>
      <translation>Punto: 1.5</translation>
    </message>
    <message>
      <source>Points of {layer} are closed, which shuts no pipe: {names}. If they are valves, choose it as the valve layer too.</source>
      <translation>Hay puntos de {layer} cerrados, lo que no cierra ninguna tubería: {names}. Si son válvulas, elíjala también como capa de válvulas.</translation>
    </message>
    <message>
      <source>Points of {layer} with no place, or over {reach:g} m from the network, were left out: {left}.</source>
      <translation>Se han excluido los puntos de {layer} sin posición o a más de {reach:g} m de la red: {left}.</translation>
    </message>
    <message>
      <source>Polygons whose names take the place of Z1, Z2 and so on.</source>
      <translation>Polígonos cuyos nombres sustituyen a Z1, Z2, etc.</translation>
    </message>
    <message>
      <source>Polygons with the districts' names, for a coloured map.</source>
      <translation>Polígonos con los nombres de los sectores, para colorear el mapa.</translation>
    </message>
    <message>
      <source>Possible leak of about {flow:lps} near pipe {link}; search these {length:m} first.</source>
      <translation>Fuga posible de unos {flow:lps} cerca de la tubería {link}; busque primero en estos {length:m}.</translation>
    </message>
    <message>
      <source>Power</source>
      <translation>Potencia</translation>
    </message>
    <message>
      <source>Press Run.</source>
      <translation>Pulse Ejecutar.</translation>
    </message>
    <message>
      <source>Pressure</source>
      <translation>Presión</translation>
    </message>
    <message>
      <source>Pressure (m)</source>
      <translation>Presión (m)</translation>
    </message>
    <message>
      <source>Pressure files</source>
      <translation>Archivos de presiones</translation>
    </message>
    <message>
      <source>Pressure loggers with their tags. Each is snapped to a junction.</source>
      <translation>Registradores de presión con sus etiquetas. Cada uno se ajusta a un nudo.</translation>
    </message>
    <message>
      <source>Pressure zones</source>
      <translation>Zonas de presión</translation>
    </message>
    <message>
      <source>Pressure, head, level, flow or AMR. Without it, all read pressure.</source>
      <translation>Presión (pressure), altura (head), nivel (level), caudal (flow) o contador (AMR). Sin él, todos miden presión.</translation>
    </message>
    <message>
      <source>Pressures</source>
      <translation>Presiones</translation>
    </message>
    <message>
      <source>Pressures from a table</source>
      <translation>Presiones de una tabla</translation>
    </message>
    <message>
      <source>Pressures or heads at nodes.</source>
      <translation>Presiones o alturas en los nudos.</translation>
    </message>
    <message>
      <source>Pressures, customer meters and tank levels need a network. Give one, or only flows.</source>
      <translation>Las presiones, los contadores y los niveles necesitan una red. Aporte una, o solo caudales.</translation>
    </message>
    <message>
      <source>Prob.</source>
      <translation>Prob.</translation>
    </message>
    <message>
      <source>Probability</source>
      <translation>Probabilidad</translation>
    </message>
    <message>
      <source>Probable leak of about {flow:lps} near pipe {link}; search these {length:m} first.</source>
      <translation>Fuga probable de unos {flow:lps} cerca de la tubería {link}; busque primero en estos {length:m}.</translation>
    </message>
    <message>
      <source>Problem</source>
      <translation>Problema</translation>
    </message>
    <message>
      <source>Process noise, Q</source>
      <translation>Ruido del proceso, Q</translation>
    </message>
    <message>
      <source>Propose sites</source>
      <translation>Proponer puntos</translation>
    </message>
    <message>
      <source>Proposes sites for pressure loggers, spread evenly along the pipes. It keeps the sensors that you have, and maps the smallest leak that they all could see on each pipe.</source>
      <translation>Propone ubicaciones para registradores de presión, repartidas de forma uniforme por las tuberías. Conserva los sensores que ya tiene y muestra en el mapa la fuga más pequeña que todos ellos podrían ver en cada tubería.</translation>
    </message>
    <message>
      <source>Pumps</source>
      <translation>Bombas</translation>
    </message>
    <message>
      <source>Pumps or control valves whose direction is in doubt: {names}. {remedy}</source>
      <translation>Bombas o válvulas de control de sentido dudoso: {names}. {remedy}</translation>
    </message>
    <message>
      <source>Pumps or control valves with no setting, and no water, are taken as shut: {names}.</source>
      <translation>Las bombas o válvulas de control sin consigna y sin agua se toman como cerradas: {names}.</translation>
    </message>
    <message>
      <source>Pumps, control valves and closed links part the zones.</source>
      <translation>Las bombas, las válvulas de regulación y las líneas cerradas separan las zonas.</translation>
    </message>
    <message>
      <source>Put a header above the rows that it is for.</source>
      <translation>Ponga un encabezado encima de las filas a las que se refiere.</translation>
    </message>
    <message>
      <source>Put back what this change replaced.</source>
      <translation>Restaurar lo que este cambio sustituyó.</translation>
    </message>
    <message>
      <source>Put loggers at {sites}. The named pipe should then be {after} m from a leak on average, down from {before} m.</source>
      <translation>Ponga registradores en {sites}. La tubería señalada debería quedar entonces a {after} m de la fuga, de media, en vez de a {before} m.</translation>
    </message>
    <message>
      <source>QGIS cannot open {layer} as a layer. Check its name and folder in the setup.</source>
      <translation>QGIS no puede abrir {layer} como capa. Revise su nombre y su carpeta en la configuración.</translation>
    </message>
    <message>
      <source>QGIS could not write all of it, so the disk may be full</source>
      <translation>QGIS no pudo escribirlo entero; puede que el disco esté lleno</translation>
    </message>
    <message>
      <source>QGIS's Python has no pip. Install it first (on Debian or Ubuntu, the package python3-pip).</source>
      <translation>El Python de QGIS no tiene pip. Instálelo antes (en Debian o Ubuntu, el paquete python3-pip).</translation>
    </message>
    <message>
      <source>Quality</source>
      <translation>Calidad</translation>
    </message>
    <message>
      <source>RMS change (m)</source>
      <translation>Cambio RMS (m)</translation>
    </message>
    <message>
      <source>RMSE as given</source>
      <translation>RMSE original</translation>
    </message>
    <message>
      <source>RMSE calibrated</source>
      <translation>RMSE calibrado</translation>
    </message>
    <message>
      <source>RMSE when left out</source>
      <translation>RMSE al excluirlo</translation>
    </message>
    <message>
      <source>Rank</source>
      <translation>Orden</translation>
    </message>
    <message>
      <source>Rank pipes by</source>
      <translation>Ordenar por</translation>
    </message>
    <message>
      <source>Ranked pipes</source>
      <translation>Tuberías por orden</translation>
    </message>
    <message>
      <source>Read again the files that have changed</source>
      <translation>Volver a leer los archivos que han cambiado</translation>
    </message>
    <message>
      <source>Read as</source>
      <translation>Se lee como</translation>
    </message>
    <message>
      <source>Read the file again if it has changed</source>
      <translation>Volver a leer el archivo si ha cambiado</translation>
    </message>
    <message>
      <source>Read the files as they are now.</source>
      <translation>Leer los archivos tal como están ahora.</translation>
    </message>
    <message>
      <source>Read the finding and the warnings in the log before sending a crew.</source>
      <translation>Lea la conclusión y los avisos del registro antes de enviar una brigada.</translation>
    </message>
    <message>
      <source>Reading the inputs</source>
      <translation>Leyendo los datos</translation>
    </message>
    <message>
      <source>Reading the network</source>
      <translation>Leyendo la red</translation>
    </message>
    <message>
      <source>Reading the terrain {path} needs GDAL for Python. Use QGIS's own Python, or give the nodes heights.</source>
      <translation>Para leer el terreno {path} hace falta GDAL para Python. Use el Python de QGIS, o dé cotas a los nudos.</translation>
    </message>
    <message>
      <source>Reading {name}</source>
      <translation>Leyendo {name}</translation>
    </message>
    <message>
      <source>Reading {path} needs geopandas. Install it with: pip install geopandas</source>
      <translation>Para leer {path} se necesita geopandas. Instálelo con: pip install geopandas</translation>
    </message>
    <message>
      <source>Reading {path} needs the library openpyxl. Install it, or save the sheet as CSV.</source>
      <translation>Para leer {path} se necesita la biblioteca openpyxl. Instálela, o guarde la hoja como CSV.</translation>
    </message>
    <message>
      <source>Readings</source>
      <translation>Lecturas</translation>
    </message>
    <message>
      <source>Readings (*.csv *.CSV *.txt *.tsv *.dat *.xlsx *.xlsm)</source>
      <translation>Lecturas (*.csv *.CSV *.txt *.tsv *.dat *.xlsx *.xlsm)</translation>
    </message>
    <message>
      <source>Readings are CSV or XLSX files, one or more of each kind, or tables in the project (under Advanced Parameters). Name each column after its node or link, or tie it to one in a sensors table.</source>
      <translation>Las lecturas son archivos CSV o XLSX, uno o más de cada tipo, o tablas del proyecto (en Parámetros avanzados). Dé a cada columna el nombre de su nudo o línea, o asóciela a uno en una tabla de sensores.</translation>
    </message>
    <message>
      <source>Readings from a table that is already in the project.</source>
      <translation>Lecturas de una tabla que ya está en el proyecto.</translation>
    </message>
    <message>
      <source>Readings in {file} with no unit were taken as {unit}, beside others in {elsewhere}</source>
      <translation>Las lecturas de {file} sin unidad se han tomado en {unit}, junto a otras en {elsewhere}</translation>
    </message>
    <message>
      <source>Record</source>
      <translation>Registro</translation>
    </message>
    <message>
      <source>Red: looks faulty.</source>
      <translation>Rojo: parece averiado.</translation>
    </message>
    <message>
      <source>Remove the marks selected in the table</source>
      <translation>Quita las marcas seleccionadas en la tabla</translation>
    </message>
    <message>
      <source>Remove this run from the project</source>
      <translation>Quitar este cálculo del proyecto</translation>
    </message>
    <message>
      <source>Remove {name} and its layers?</source>
      <translation>¿Quitar {name} y sus capas?</translation>
    </message>
    <message>
      <source>Rename the district, or list the column among its meters.</source>
      <translation>Cambie el nombre del sector, o incluya la columna entre sus caudalímetros.</translation>
    </message>
    <message>
      <source>Repair</source>
      <translation>Reparación</translation>
    </message>
    <message>
      <source>Repaired</source>
      <translation>Reparada</translation>
    </message>
    <message>
      <source>Replace the network, sensors and readings that are chosen now with the example's?</source>
      <translation>¿Sustituir la red, los sensores y las lecturas actuales por los del ejemplo?</translation>
    </message>
    <message>
      <source>Replace the network, sensors and readings that are chosen now with the setup's?</source>
      <translation>¿Sustituir la red, los sensores y las lecturas actuales por los de la configuración?</translation>
    </message>
    <message>
      <source>Replace the sensors that are picked now ({old}) with those of the table ({new})?</source>
      <translation>¿Sustituir los sensores elegidos ({old}) por los de la tabla ({new})?</translation>
    </message>
    <message>
      <source>Replaying it in EPANET</source>
      <translation>Reproduciéndolo en EPANET</translation>
    </message>
    <message>
      <source>Reservoirs</source>
      <translation>Embalses</translation>
    </message>
    <message>
      <source>Restore defaults</source>
      <translation>Restablecer valores</translation>
    </message>
    <message>
      <source>Results</source>
      <translation>Resultados</translation>
    </message>
    <message>
      <source>Reweigh every, K_u</source>
      <translation>Reponderar cada, K_u</translation>
    </message>
    <message>
      <source>Roles of columns</source>
      <translation>Función de las columnas</translation>
    </message>
    <message>
      <source>Roughness</source>
      <translation>Rugosidad</translation>
    </message>
    <message>
      <source>Roughness as given</source>
      <translation>Rugosidad original</translation>
    </message>
    <message>
      <source>Rows of text: {count}</source>
      <translation>Filas de texto: {count}</translation>
    </message>
    <message>
      <source>Rows with no readable time: {count}</source>
      <translation>Filas sin hora legible: {count}</translation>
    </message>
    <message>
      <source>Rows with no tag: {count}</source>
      <translation>Filas sin etiqueta: {count}</translation>
    </message>
    <message>
      <source>Rule out anywhere</source>
      <translation>Descartar en toda la red</translation>
    </message>
    <message>
      <source>Rule out at all {count} marked</source>
      <translation>Descartar en las {count} marcadas</translation>
    </message>
    <message>
      <source>Rule out at {place}</source>
      <translation>Descartar en {place}</translation>
    </message>
    <message>
      <source>Rule out this fault</source>
      <translation>Descartar esta avería</translation>
    </message>
    <message>
      <source>Ruled out</source>
      <translation>Descartado</translation>
    </message>
    <message>
      <source>Ruled out: {what}</source>
      <translation>Descartado: {what}</translation>
    </message>
    <message>
      <source>Run</source>
      <translation>Ejecutar</translation>
    </message>
    <message>
      <source>Run the paper's filter, which starts from AW-GSI's heads.</source>
      <translation>Ejecutar el filtro del artículo, que parte de las alturas de AW-GSI.</translation>
    </message>
    <message>
      <source>Run to add</source>
      <translation>Cálculo que añadir</translation>
    </message>
    <message>
      <source>Run {number}: {start}</source>
      <translation>Cálculo {number}: {start}</translation>
    </message>
    <message>
      <source>Running totals read over 4 hours apart give only a mean rate, blind to the time of day</source>
      <translation>Los acumulados leídos con más de 4 horas de intervalo solo dan un caudal medio, sin variación horaria</translation>
    </message>
    <message>
      <source>Running totals that fall back, as at a reset, have no rate at that time</source>
      <translation>Los acumulados que retroceden, como en una puesta a cero, no tienen caudal en ese instante</translation>
    </message>
    <message>
      <source>Runs</source>
      <translation>Cálculos</translation>
    </message>
    <message>
      <source>Save all that you have chosen to a file, for another project, Processing or the command line.</source>
      <translation>Guardar todo lo elegido en un archivo, para otro proyecto, Procesos o la línea de órdenes.</translation>
    </message>
    <message>
      <source>Save as INP…</source>
      <translation>Guardar como INP…</translation>
    </message>
    <message>
      <source>Save layers as an INP</source>
      <translation>Guardar capas como INP</translation>
    </message>
    <message>
      <source>Save setup…</source>
      <translation>Guardar configuración…</translation>
    </message>
    <message>
      <source>Save the list as CSV</source>
      <translation>Guardar la lista como CSV</translation>
    </message>
    <message>
      <source>Save this run as GIS files, or as a report or waypoints for the crew.</source>
      <translation>Guardar este cálculo como archivos SIG, o como informe o puntos GPS para la brigada.</translation>
    </message>
    <message>
      <source>Saved setup</source>
      <translation>Configuración guardada</translation>
    </message>
    <message>
      <source>Saved {name}.</source>
      <translation>Se ha guardado {name}.</translation>
    </message>
    <message>
      <source>Saved {path}.</source>
      <translation>Se ha guardado {path}.</translation>
    </message>
    <message>
      <source>Save…</source>
      <translation>Guardar…</translation>
    </message>
    <message>
      <source>Saving the setup</source>
      <translation>Guardando la configuración</translation>
    </message>
    <message>
      <source>Search (m)</source>
      <translation>Búsqueda (m)</translation>
    </message>
    <message>
      <source>Search area</source>
      <translation>Área de búsqueda</translation>
    </message>
    <message>
      <source>Searched and dry</source>
      <translation>Revisada, sin fuga</translation>
    </message>
    <message>
      <source>Searches whose area held the leak</source>
      <translation>Búsquedas cuya área contenía la fuga</translation>
    </message>
    <message>
      <source>Searches with a known outcome</source>
      <translation>Búsquedas con resultado conocido</translation>
    </message>
    <message>
      <source>Seconds between readings</source>
      <translation>Segundos entre lecturas</translation>
    </message>
    <message>
      <source>See the likely errors, and mend those that are wrong.</source>
      <translation>Consulte los errores probables y corrija los que lo sean.</translation>
    </message>
    <message>
      <source>See which districts leak, from their inflows alone. Choose files with a column for each district, best of eight weeks or more. Without them, the flows under Readings are used.</source>
      <translation>Vea qué sectores tienen fugas, solo con sus caudales de entrada. Elija archivos con una columna por sector, mejor de ocho semanas o más. Sin ellos se usan los caudales de Lecturas.</translation>
    </message>
    <message>
      <source>See {count} more below.</source>
      <translation>Vea {count} más abajo.</translation>
    </message>
    <message>
      <source>Seed</source>
      <translation>Semilla</translation>
    </message>
    <message>
      <source>Select on the map</source>
      <translation>Seleccionar en el mapa</translation>
    </message>
    <message>
      <source>Select the files to take off the list first.</source>
      <translation>Seleccione antes los archivos que quiere quitar de la lista.</translation>
    </message>
    <message>
      <source>Select the nodes that can take a logger, such as hydrants, in the junction layer. Then press this.</source>
      <translation>Seleccione en la capa de nudos los que admiten un registrador, como los hidrantes. Después pulse aquí.</translation>
    </message>
    <message>
      <source>Select them in the junction layer, then press this.</source>
      <translation>Selecciónelos en la capa de nudos y pulse aquí.</translation>
    </message>
    <message>
      <source>Sensor</source>
      <translation>Sensor</translation>
    </message>
    <message>
      <source>Sensor noise, R</source>
      <translation>Ruido del sensor, R</translation>
    </message>
    <message>
      <source>Sensor {sensor} drifts until it reads {size:shift}, and no other sensor bears that out.</source>
      <translation>El sensor {sensor} deriva hasta marcar {size:shift}, y ningún otro sensor lo corrobora.</translation>
    </message>
    <message>
      <source>Sensor {sensor} is stuck at one value from {time}.</source>
      <translation>El sensor {sensor} está fijo en un valor desde {time}.</translation>
    </message>
    <message>
      <source>Sensor {sensor} reads about 0 m from {time}: it is disconnected, or its main is empty.</source>
      <translation>El sensor {sensor} marca unos 0 m desde {time}: está desconectado, o su tubería está vacía.</translation>
    </message>
    <message>
      <source>Sensor {sensor} reads as if it were at node {other}: check where it is.</source>
      <translation>El sensor {sensor} marca como si estuviera en el nudo {other}: compruebe dónde está.</translation>
    </message>
    <message>
      <source>Sensor {sensor} reads {size:shift} from {time} on, and no other sensor bears that out.</source>
      <translation>El sensor {sensor} marca {size:shift} desde {time}, y ningún otro sensor lo corrobora.</translation>
    </message>
    <message>
      <source>Sensor {sensor} reads {size:shift} in the event, and no other sensor bears that out.</source>
      <translation>El sensor {sensor} marca {size:shift} en el evento, y ningún otro sensor lo corrobora.</translation>
    </message>
    <message>
      <source>Sensor {sensor} reads {size:shift} than its neighbours imply in both periods: check its elevation, unit and node.</source>
      <translation>El sensor {sensor} marca {size:shift} de lo que indican sus vecinos en ambos periodos: revise su cota, su unidad y su nudo.</translation>
    </message>
    <message>
      <source>Sensor {sensor} spikes at {time} (spikes in all: {count}).</source>
      <translation>El sensor {sensor} da un pico en {time} (picos en total: {count}).</translation>
    </message>
    <message>
      <source>Sensor {tag}</source>
      <translation>Sensor {tag}</translation>
    </message>
    <message>
      <source>Sensor {tag} has both rates and running totals. Give it one or the other.</source>
      <translation>El sensor {tag} tiene a la vez caudales y acumulados. Déjele solo una de las dos cosas.</translation>
    </message>
    <message>
      <source>Sensor {tag} is of kind '{kind}'. Use one of {choices}.</source>
      <translation>El sensor {tag} es de tipo «{kind}». Use uno de estos valores: {choices}.</translation>
    </message>
    <message>
      <source>Sensor {tag} reads a level, and the network has no tank on the map. Call it a pressure.</source>
      <translation>El sensor {tag} mide un nivel, y la red no tiene ningún depósito en el mapa. Defínalo como de presión.</translation>
    </message>
    <message>
      <source>Sensor {tag} reads a running total in {unit}. To simulate it, give it a rate unit.</source>
      <translation>El sensor {tag} mide un acumulado en {unit}. Para simularlo, asígnele una unidad de caudal.</translation>
    </message>
    <message>
      <source>Sensor {tag} reads about 0 m from {time}. It was left out there, as disconnected.</source>
      <translation>El sensor {tag} marca unos 0 m desde {time}. Esas lecturas se excluyeron, por estar desconectado.</translation>
    </message>
    <message>
      <source>Sensor {tag}: unknown kind '{kind}'. Use {choices}.</source>
      <translation>Sensor {tag}: tipo desconocido «{kind}». Use {choices}.</translation>
    </message>
    <message>
      <source>Sensors</source>
      <translation>Sensores</translation>
    </message>
    <message>
      <source>Sensors far from their node or link: {names}.</source>
      <translation>Sensores lejos de su nudo o línea: {names}.</translation>
    </message>
    <message>
      <source>Sensors from your layers</source>
      <translation>Sensores de sus capas</translation>
    </message>
    <message>
      <source>Sensors of {layer} of the kinds {names} are taken to read pressure. Give a flow a row of its own.</source>
      <translation>Se entiende que los sensores de {layer} de los tipos {names} miden presión. Dé a cada caudal su propia fila.</translation>
    </message>
    <message>
      <source>Sensors of {layer} of the kinds {names} were left out. {remedy}</source>
      <translation>Se han excluido los sensores de {layer} de los tipos {names}. {remedy}</translation>
    </message>
    <message>
      <source>Sensors of {layer} that have no tag were left out: {names}.</source>
      <translation>Se han excluido los sensores de {layer} sin etiqueta: {names}.</translation>
    </message>
    <message>
      <source>Sensors on another clock or step were interpolated to the others' times</source>
      <translation>Los sensores con otro reloj u otro intervalo se han interpolado a las horas de los demás</translation>
    </message>
    <message>
      <source>Sensors put at the first of two likely places: {names}.</source>
      <translation>Sensores situados en el primero de dos lugares probables: {names}.</translation>
    </message>
    <message>
      <source>Sensors table</source>
      <translation>Tabla de sensores</translation>
    </message>
    <message>
      <source>Sensors that have no column in the readings were left out: {names}.</source>
      <translation>Se han excluido los sensores sin columna en las lecturas: {names}.</translation>
    </message>
    <message>
      <source>Sensors to check</source>
      <translation>Sensores que revisar</translation>
    </message>
    <message>
      <source>Sensors to leave out</source>
      <translation>Sensores excluidos</translation>
    </message>
    <message>
      <source>Sensors were left out at those of the {count} times at which they have no reading</source>
      <translation>Sensores excluidos en aquellos de los {count} instantes en que no tienen lectura</translation>
    </message>
    <message>
      <source>Sensors without a single number were left out</source>
      <translation>Se han excluido los sensores sin ningún número</translation>
    </message>
    <message>
      <source>Service lines, and stubs to hydrants or washouts, were folded into their mains: {names}.</source>
      <translation>Las acometidas y los ramales de hidrante o de desagüe se han integrado en sus tuberías: {names}.</translation>
    </message>
    <message>
      <source>Set the baseline and the event around its onset, and run.</source>
      <translation>Fijar la referencia y el evento en torno a su inicio, y ejecutar.</translation>
    </message>
    <message>
      <source>Set the codes that mean a good reading, or mark the column to be ignored.</source>
      <translation>Indique los códigos de lectura válida, o marque la columna como ignorada.</translation>
    </message>
    <message>
      <source>Set the date order to say whether the day or the month is first.</source>
      <translation>Indique el orden de la fecha para decir si va primero el día o el mes.</translation>
    </message>
    <message>
      <source>Set the head loss formula: H-W, D-W or C-M.</source>
      <translation>Indique la fórmula de pérdidas: H-W, D-W o C-M.</translation>
    </message>
    <message>
      <source>Set the periods.</source>
      <translation>Fije los periodos.</translation>
    </message>
    <message>
      <source>Set their time zone, or give the period on their clock, without an offset.</source>
      <translation>Indique su zona horaria, o dé el periodo en su reloj, sin desfase.</translation>
    </message>
    <message>
      <source>Settings for all files</source>
      <translation>Ajustes de todos los archivos</translation>
    </message>
    <message>
      <source>Settings for single files</source>
      <translation>Ajustes de archivos concretos</translation>
    </message>
    <message>
      <source>Settings for this file</source>
      <translation>Ajustes de este archivo</translation>
    </message>
    <message>
      <source>Setup</source>
      <translation>Configuración</translation>
    </message>
    <message>
      <source>Setups (*.ini)</source>
      <translation>Configuraciones (*.ini)</translation>
    </message>
    <message>
      <source>Several entries are selected. Select only the leak that was found.</source>
      <translation>Hay varias entradas seleccionadas. Seleccione solo la fuga hallada.</translation>
    </message>
    <message>
      <source>Several sensors have the tag {names}. Give each its own, or filter the layer.</source>
      <translation>Varios sensores tienen la etiqueta {names}. Dé a cada uno la suya, o filtre la capa.</translation>
    </message>
    <message>
      <source>Shapefiles</source>
      <translation>Archivos shape</translation>
    </message>
    <message>
      <source>Sheet</source>
      <translation>Hoja</translation>
    </message>
    <message>
      <source>Show it</source>
      <translation>Mostrarlo</translation>
    </message>
    <message>
      <source>Show more ({count} left)</source>
      <translation>Mostrar más (quedan {count})</translation>
    </message>
    <message>
      <source>Show on map</source>
      <translation>Ver en el mapa</translation>
    </message>
    <message>
      <source>Show the plot in a larger window</source>
      <translation>Mostrar el gráfico en una ventana mayor</translation>
    </message>
    <message>
      <source>Show the whole plot</source>
      <translation>Mostrar todo el gráfico</translation>
    </message>
    <message>
      <source>Shut valves that lie as near another pipe, and were left open: {names}. {remedy}</source>
      <translation>Válvulas cerradas que están igual de cerca de otra tubería, y se han dejado abiertas: {names}. {remedy}</translation>
    </message>
    <message>
      <source>Shutting {place} cuts customers off. Name a pipe in a loop.</source>
      <translation>Cerrar {place} deja abonados sin suministro. Indique una tubería de una malla.</translation>
    </message>
    <message>
      <source>Signatures compare the readings with what a leak on each pipe would do, and give a probability and a size. LCSM scores where the heads fell most, and points only to a neighbourhood.</source>
      <translation>Las firmas comparan las lecturas con el efecto de una fuga en cada tubería, y dan una probabilidad y un caudal. LCSM puntúa dónde más bajaron las alturas, y solo señala un entorno.</translation>
    </message>
    <message>
      <source>Simulate leak readings</source>
      <translation>Simular lecturas con fugas</translation>
    </message>
    <message>
      <source>Simulated leaks</source>
      <translation>Fugas simuladas</translation>
    </message>
    <message>
      <source>Simulated: {cause}</source>
      <translation>Simulado: {cause}</translation>
    </message>
    <message>
      <source>Simulated: {size:.3g} L/s at {place}</source>
      <translation>Simulado: {size:.3g} L/s en {place}</translation>
    </message>
    <message>
      <source>Simulating</source>
      <translation>Simulando</translation>
    </message>
    <message>
      <source>Since</source>
      <translation>Desde</translation>
    </message>
    <message>
      <source>Size</source>
      <translation>Magnitud</translation>
    </message>
    <message>
      <source>Sizes of random leaks</source>
      <translation>Caudales de las fugas al azar</translation>
    </message>
    <message>
      <source>Smallest visible leak</source>
      <translation>Menor fuga detectable</translation>
    </message>
    <message>
      <source>Smallest visible leak (L/s)</source>
      <translation>Menor fuga detectable (L/s)</translation>
    </message>
    <message>
      <source>Snap within (m)</source>
      <translation>Tolerancia (m)</translation>
    </message>
    <message>
      <source>Solving the network</source>
      <translation>Resolviendo la red</translation>
    </message>
    <message>
      <source>Some of this run's layers were removed from the map.</source>
      <translation>Algunas capas de este cálculo se han quitado del mapa.</translation>
    </message>
    <message>
      <source>Something changed</source>
      <translation>Algo ha cambiado</translation>
    </message>
    <message>
      <source>Source, tank, pump or PRV.</source>
      <translation>Fuente, depósito, bomba o VRP.</translation>
    </message>
    <message>
      <source>Sources</source>
      <translation>Fuentes</translation>
    </message>
    <message>
      <source>Sources, tanks, pumps and PRVs</source>
      <translation>Fuentes, depósitos, bombas y VRP</translation>
    </message>
    <message>
      <source>Sources, tanks, pumps or control valves that are on no main in use were left out: {names}.</source>
      <translation>Se han excluido las fuentes, depósitos, bombas o válvulas de control que no están en ninguna tubería en servicio: {names}.</translation>
    </message>
    <message>
      <source>Start</source>
      <translation>Inicio</translation>
    </message>
    <message>
      <source>Start a new leak record</source>
      <translation>Empezar un registro de fugas nuevo</translation>
    </message>
    <message>
      <source>Starts with</source>
      <translation>Empieza por</translation>
    </message>
    <message>
      <source>State</source>
      <translation>Estado</translation>
    </message>
    <message>
      <source>Status</source>
      <translation>Estado</translation>
    </message>
    <message>
      <source>Step through the event on the map</source>
      <translation>Recorrer el evento en el mapa</translation>
    </message>
    <message>
      <source>Still running: {running_lps:.1f} L/s.</source>
      <translation>Se siguen perdiendo {running_lps:.1f} L/s.</translation>
    </message>
    <message>
      <source>Stop using this record. Its file stays.</source>
      <translation>Dejar de usar este registro. Su archivo se conserva.</translation>
    </message>
    <message>
      <source>Stop. Nothing of this run is kept.</source>
      <translation>Detener. No se conserva nada de este cálculo.</translation>
    </message>
    <message>
      <source>Street</source>
      <translation>Calle</translation>
    </message>
    <message>
      <source>Such as 2024-03-21 or 2024-03-21T14:30. Without it, now.</source>
      <translation>Como 2024-03-21 o 2024-03-21T14:30. Si no se indica, ahora.</translation>
    </message>
    <message>
      <source>Such as pipes=0.05 or gauge_noise=0.01.</source>
      <translation>Como pipes=0.05 o gauge_noise=0.01.</translation>
    </message>
    <message>
      <source>Summary</source>
      <translation>Resumen</translation>
    </message>
    <message>
      <source>Surges that were over within a day are not listed: {names}.</source>
      <translation>No figuran las puntas que duraron menos de un día: {names}.</translation>
    </message>
    <message>
      <source>Survey this district</source>
      <translation>Diagnosticar el sector</translation>
    </message>
    <message>
      <source>Surveyed</source>
      <translation>Periodo analizado</translation>
    </message>
    <message>
      <source>Suspected</source>
      <translation>Sospecha</translation>
    </message>
    <message>
      <source>Suspected: {suspected}. Dry: {dry}. Confirmed: {confirmed}. Repaired: {repaired}.</source>
      <translation>Sospechas: {suspected}. Sin fuga: {dry}. Confirmadas: {confirmed}. Reparadas: {repaired}.</translation>
    </message>
    <message>
      <source>Tables (*.csv *.txt *.xlsx)</source>
      <translation>Tablas (*.csv *.txt *.xlsx)</translation>
    </message>
    <message>
      <source>Tables (*.csv *.xlsx *.txt)</source>
      <translation>Tablas (*.csv *.xlsx *.txt)</translation>
    </message>
    <message>
      <source>Tag</source>
      <translation>Etiqueta</translation>
    </message>
    <message>
      <source>Tags: {tags}</source>
      <translation>Etiquetas: {tags}</translation>
    </message>
    <message>
      <source>Take back all the dry marks</source>
      <translation>Quitar todas las marcas de «sin fuga»</translation>
    </message>
    <message>
      <source>Take the network, sensors, readings and settings from a saved setup.</source>
      <translation>Tomar la red, los sensores, las lecturas y los ajustes de una configuración guardada.</translation>
    </message>
    <message>
      <source>Take the pipes as they are drawn.</source>
      <translation>Toma las tuberías tal como están dibujadas.</translation>
    </message>
    <message>
      <source>Take the selected files off the list</source>
      <translation>Quitar de la lista los archivos seleccionados</translation>
    </message>
    <message>
      <source>Take this back</source>
      <translation>Deshacer esto</translation>
    </message>
    <message>
      <source>Taken as {unit}, the flow at {names} is faster than {speed:g} m/s. {remedy}</source>
      <translation>Tomado en {unit}, el caudal en {names} supera los {speed:g} m/s. {remedy}</translation>
    </message>
    <message>
      <source>Taken as {unit}, the {kind} at {names} is implausibly {how}. {remedy}</source>
      <translation>Tomado en {unit}, el valor de {kind} en {names} es inverosímil por {how}. {remedy}</translation>
    </message>
    <message>
      <source>Taken as {unit}, the {kind} at {names} is implausibly {how}: it may be in {best}. {remedy}</source>
      <translation>Tomado en {unit}, el valor de {kind} en {names} es inverosímil por {how}: puede estar en {best}. {remedy}</translation>
    </message>
    <message>
      <source>Tank level</source>
      <translation>Nivel de depósito</translation>
    </message>
    <message>
      <source>Tank level files</source>
      <translation>Archivos de niveles de depósito</translation>
    </message>
    <message>
      <source>Tank levels</source>
      <translation>Niveles de depósito</translation>
    </message>
    <message>
      <source>Tank levels from a table</source>
      <translation>Niveles de depósito de una tabla</translation>
    </message>
    <message>
      <source>Tanks</source>
      <translation>Depósitos</translation>
    </message>
    <message>
      <source>Tanks, PRVs and pumps</source>
      <translation>Depósitos, VRP y bombas</translation>
    </message>
    <message>
      <source>Terrain</source>
      <translation>Terreno</translation>
    </message>
    <message>
      <source>Test</source>
      <translation>Prueba</translation>
    </message>
    <message>
      <source>Tests</source>
      <translation>Pruebas</translation>
    </message>
    <message>
      <source>That bundle is for another system or version.</source>
      <translation>Ese lote es para otro sistema u otra versión.</translation>
    </message>
    <message>
      <source>That bundle lacks a package that suits this QGIS, as the messages below say. Ask for a newer one.</source>
      <translation>A ese lote le falta un paquete válido para este QGIS, como indican los mensajes de abajo. Pida uno más reciente.</translation>
    </message>
    <message>
      <source>That comes from a layer. To leave it out, change what its type means.</source>
      <translation>Eso viene de una capa. Para excluirlo, cambie lo que significa su tipo.</translation>
    </message>
    <message>
      <source>That file is not a bundle of packages, or it is damaged.</source>
      <translation>Ese archivo no es un lote de paquetes, o está dañado.</translation>
    </message>
    <message>
      <source>That place is not on the network's map.</source>
      <translation>Ese lugar no está en el mapa de la red.</translation>
    </message>
    <message>
      <source>That place is over {reach:g} m from every pipe. Give it in the network's CRS.</source>
      <translation>Ese lugar está a más de {reach:g} m de toda tubería. Indíquelo en el SRC de la red.</translation>
    </message>
    <message>
      <source>That place is over {reach:g} m from every pipe. Mark the leak where it lies on the main.</source>
      <translation>Ese lugar está a más de {reach:g} m de toda tubería. Marque la fuga donde está sobre la conducción.</translation>
    </message>
    <message>
      <source>That the INP was drawn in, such as EPSG:3003. The file does not say.</source>
      <translation>Aquel en que se dibujó el INP, como EPSG:3003. El archivo no lo dice.</translation>
    </message>
    <message>
      <source>That the times are on: UTC, +01:00, Europe/Rome, or local.</source>
      <translation>En el que están las horas: UTC, +01:00, Europe/Madrid, o local.</translation>
    </message>
    <message>
      <source>The AMR {tag}: node {node} is a tank or reservoir. {remedy}</source>
      <translation>El contador {tag}: el nudo {node} es un depósito o un embalse. {remedy}</translation>
    </message>
    <message>
      <source>The AMRs add up to</source>
      <translation>Los contadores suman</translation>
    </message>
    <message>
      <source>The CRS of {name} is in degrees, and its coordinates are not. Give the layer its true CRS.</source>
      <translation>El SRC de {name} está en grados, y sus coordenadas no. Asigne a la capa su SRC verdadero.</translation>
    </message>
    <message>
      <source>The EPANET library is not installed. Install wntr 1.3.2 or later, which brings it for Windows, macOS and Linux on x86-64.</source>
      <translation>La biblioteca de EPANET no está instalada. Instale wntr 1.3.2 o posterior, que la trae para Windows, macOS y Linux en x86-64.</translation>
    </message>
    <message>
      <source>The EPANET library {path} cannot be loaded ({error}). Install it again.</source>
      <translation>No se puede cargar la biblioteca de EPANET {path} ({error}). Vuelva a instalarla.</translation>
    </message>
    <message>
      <source>The EPANET model. It gives the pipes, pumps, valves, tanks and demands.</source>
      <translation>El modelo de EPANET. Aporta las tuberías, bombas, válvulas, depósitos y demandas.</translation>
    </message>
    <message>
      <source>The GIS file {file} does not exist. Check its name and folder.</source>
      <translation>El archivo SIG {file} no existe. Revise su nombre y su carpeta.</translation>
    </message>
    <message>
      <source>The ID of each valve's pipe, for those that are drawn on a junction.</source>
      <translation>El ID de la tubería de cada válvula, para las dibujadas sobre un nudo.</translation>
    </message>
    <message>
      <source>The INP's pipes that lie along two mains of {layer}: {names}. Check their asset before anyone digs.</source>
      <translation>Tuberías del INP que discurren junto a dos tuberías de {layer}: {names}. Revise su activo antes de excavar.</translation>
    </message>
    <message>
      <source>The INP's pipes with no main of {layer} within {reach:g} m: {names}. They get no street or asset.</source>
      <translation>Tuberías del INP sin ninguna tubería de {layer} a menos de {reach:g} m: {names}. Quedan sin calle ni activo.</translation>
    </message>
    <message>
      <source>The INP's {what} that are not in {layer}: {names}. They stay in the model.</source>
      <translation>Elementos del INP ({what}) que no están en {layer}: {names}. Siguen en el modelo.</translation>
    </message>
    <message>
      <source>The LCSM score is highest near pipe {link}. It points to a neighbourhood, and does not say whether there is a leak.</source>
      <translation>El índice LCSM es máximo cerca de la tubería {link}. Señala un entorno, y no dice si hay fuga.</translation>
    </message>
    <message>
      <source>The PRV {name} has no setting. Mark it with its outlet pressure in m: prv:{name}=30.</source>
      <translation>La VRP {name} no tiene consigna. Márquela con su presión de salida en m: prv:{name}=30.</translation>
    </message>
    <message>
      <source>The baseline</source>
      <translation>La referencia</translation>
    </message>
    <message>
      <source>The baseline and the event overlap. Move one of them.</source>
      <translation>La referencia y el evento se solapan. Mueva uno de los dos.</translation>
    </message>
    <message>
      <source>The baseline {baseline} overlaps the event {event}. End the baseline before the leak began.</source>
      <translation>La referencia {baseline} se solapa con el evento {event}. Termine la referencia antes de que empiece la fuga.</translation>
    </message>
    <message>
      <source>The baseline, {period}, has no readings. They run from {first} to {last}.</source>
      <translation>La referencia, {period}, no tiene lecturas. Estas van de {first} a {last}.</translation>
    </message>
    <message>
      <source>The calibrated model is further from the readings than yours: {rmse:.2f} m against {before:.2f} m. Keep your own until you have checked the findings.</source>
      <translation>El modelo calibrado se aleja más de las lecturas que el suyo: {rmse:.2f} m frente a {before:.2f} m. Conserve el suyo hasta haber revisado los hallazgos.</translation>
    </message>
    <message>
      <source>The case would hold over {most:,} values. Give a longer step or fewer days.</source>
      <translation>El caso tendría más de {most} valores. Indique un intervalo más largo o menos días.</translation>
    </message>
    <message>
      <source>The cause '{kind}' has no size. If its ID ends in @{size:g}, add @0 to it.</source>
      <translation>La causa «{kind}» no tiene magnitud. Si su ID termina en @{size:g}, añádale @0.</translation>
    </message>
    <message>
      <source>The cause '{kind}' needs {what}, and {place} in {network} is none. Check the ID.</source>
      <translation>La causa «{kind}» necesita {what}, y {place} de {network} no lo es. Revise el ID.</translation>
    </message>
    <message>
      <source>The cause {text} is both confirmed and ruled out. Take one of them back.</source>
      <translation>La causa {text} está a la vez confirmada y descartada. Retire una de las dos decisiones.</translation>
    </message>
    <message>
      <source>The causes named explain the readings badly: there may be more of them.</source>
      <translation>Las causas señaladas explican mal las lecturas: puede haber más.</translation>
    </message>
    <message>
      <source>The chance of this cause is {chance}: {what} (links marked: {count}).</source>
      <translation>La probabilidad de esta causa es del {chance}: {what} (líneas marcadas: {count}).</translation>
    </message>
    <message>
      <source>The chance that the leak is on this very pipe, if there is a leak.</source>
      <translation>La probabilidad de que la fuga esté justo en esta tubería, si hay fuga.</translation>
    </message>
    <message>
      <source>The change in flow, or at the gauge.</source>
      <translation>El cambio en el caudal, o en el manómetro.</translation>
    </message>
    <message>
      <source>The change's number.</source>
      <translation>El número del cambio.</translation>
    </message>
    <message>
      <source>The clock of sensor {sensor} is {minutes} minutes early: set it.</source>
      <translation>El reloj del sensor {sensor} adelanta {minutes} minutos: póngalo en hora.</translation>
    </message>
    <message>
      <source>The clock of sensor {sensor} is {minutes} minutes late: set it.</source>
      <translation>El reloj del sensor {sensor} atrasa {minutes} minutos: póngalo en hora.</translation>
    </message>
    <message>
      <source>The clocks went back: the second pass of the hour from {first} was left out.</source>
      <translation>Se atrasó la hora: se ha excluido la repetición de la hora que empieza en {first}.</translation>
    </message>
    <message>
      <source>The code page of an old INP or text file whose letters look wrong, such as cp1250.</source>
      <translation>La página de códigos de un INP o archivo de texto antiguo cuyas letras se ven mal, como cp1250.</translation>
    </message>
    <message>
      <source>The computer ran out of memory. Close other programs, or choose shorter periods.</source>
      <translation>El equipo se ha quedado sin memoria. Cierre otros programas o elija periodos más cortos.</translation>
    </message>
    <message>
      <source>The confirmation {names} was not used: the record has that leak as repaired, or as known before these periods. Take the confirmation back. If this is a new leak, add it to the record.</source>
      <translation>No se usó la confirmación {names}: en el registro esa fuga figura como reparada, o como conocida antes de estos periodos. Retire la confirmación. Si es una fuga nueva, añádala al registro.</translation>
    </message>
    <message>
      <source>The confirmed cause {cause} was not used: no sensor would show it, or it cuts customers off.</source>
      <translation>No se ha usado la causa confirmada {cause}: ningún sensor la notaría, o deja abonados sin suministro.</translation>
    </message>
    <message>
      <source>The control valve {name} has no known kind or setting. {remedy}</source>
      <translation>No se conoce el tipo o la consigna de la válvula de control {name}. {remedy}</translation>
    </message>
    <message>
      <source>The control valves of {layer} are taken to be as the INP has them: {names}.</source>
      <translation>Las válvulas de control de {layer} se toman tal como están en el INP: {names}.</translation>
    </message>
    <message>
      <source>The coordinate system '{crs}' is not tied to the Earth. Set another.</source>
      <translation>El sistema de coordenadas «{crs}» no está referido a la Tierra. Indique otro.</translation>
    </message>
    <message>
      <source>The coordinates are not moved: choose the CRS that the model was drawn in.</source>
      <translation>Las coordenadas no se mueven: elija el SRC en que se dibujó el modelo.</translation>
    </message>
    <message>
      <source>The coordinates of {layer} do not fit its CRS, {crs}. Set the right CRS in the layer's properties.</source>
      <translation>Las coordenadas de {layer} no encajan en su SRC, {crs}. Indique el SRC correcto en las propiedades de la capa.</translation>
    </message>
    <message>
      <source>The coordinates of {pipes} look like degrees. Give the layer its true CRS.</source>
      <translation>Las coordenadas de {pipes} parecen grados. Asigne a la capa su SRC verdadero.</translation>
    </message>
    <message>
      <source>The crew found no leak on the pipes that are selected here or on the map. The rest are ranked again.</source>
      <translation>La brigada no halló fuga en las tuberías seleccionadas aquí o en el mapa. Las demás se ordenan de nuevo.</translation>
    </message>
    <message>
      <source>The crew searched its whole area and found no leak.</source>
      <translation>La brigada revisó toda su área y no encontró ninguna fuga.</translation>
    </message>
    <message>
      <source>The customers are {names}.</source>
      <translation>Los abonados son {names}.</translation>
    </message>
    <message>
      <source>The defaults suit any network. Point at a setting to see what it does.</source>
      <translation>Los valores predeterminados sirven para cualquier red. Señale un ajuste para ver qué hace.</translation>
    </message>
    <message>
      <source>The demands in {layer} add up to {total:.3g} on {km:.3g} km of pipe, and were read in {unit}. If that is wrong, set the flow unit.</source>
      <translation>Las demandas de {layer} suman {total:.3g} en {km:.3g} km de tubería, y se han leído en {unit}. Si no es así, indique la unidad de caudal.</translation>
    </message>
    <message>
      <source>The depth of water in tanks.</source>
      <translation>La altura del agua en los depósitos.</translation>
    </message>
    <message>
      <source>The diameters in {layer} are about {typical:g}, so they were read as {name}. {remedy}</source>
      <translation>Los diámetros de {layer} rondan {typical:g}, y se han leído en {name}. {remedy}</translation>
    </message>
    <message>
      <source>The diameters in {layer} are about {typical:g}, which suits several units. Set the diameter unit.</source>
      <translation>Los diámetros de {layer} rondan {typical:g}, lo que encaja con varias unidades. Indique la unidad de diámetro.</translation>
    </message>
    <message>
      <source>The direction of a positive flow, in degrees clockwise from north.</source>
      <translation>La dirección de un caudal positivo, en grados desde el norte en sentido horario.</translation>
    </message>
    <message>
      <source>The disk is full. Free some space and try again.</source>
      <translation>El disco está lleno. Libere espacio y vuelva a intentarlo.</translation>
    </message>
    <message>
      <source>The download failed. Check your internet connection, and the proxy under Settings &gt; Options &gt; Network.</source>
      <translation>La descarga ha fallado. Revise su conexión a internet, y el proxy en Configuración &gt; Opciones &gt; Red.</translation>
    </message>
    <message>
      <source>The elevation of {names} is over 20 m from its node's. Give it in m, on the network's datum.</source>
      <translation>La cota de {names} difiere más de 20 m de la de su nudo. Indíquela en m, con el mismo origen de cotas que la red.</translation>
    </message>
    <message>
      <source>The entry's number.</source>
      <translation>El número de la entrada.</translation>
    </message>
    <message>
      <source>The event</source>
      <translation>El evento</translation>
    </message>
    <message>
      <source>The event, {period}, has no readings. They run from {first} to {last}.</source>
      <translation>El evento, {period}, no tiene lecturas. Estas van de {first} a {last}.</translation>
    </message>
    <message>
      <source>The evidence is weak: confirm it with longer periods before anyone digs.</source>
      <translation>Los indicios son débiles: confírmelos con periodos más largos antes de excavar.</translation>
    </message>
    <message>
      <source>The field '{field}' of {layer} ({names})</source>
      <translation>El campo «{field}» de {layer} ({names})</translation>
    </message>
    <message>
      <source>The field '{field}' of {layer} looks like a {role} ({names}), and is not used. If it is one, say what each value means.</source>
      <translation>El campo «{field}» de {layer} parece indicar {role} ({names}), y no se usa. Si es así, indique qué significa cada valor.</translation>
    </message>
    <message>
      <source>The field '{field}' of {pipes} looks like a roughness ({names}), and is not used. Choose it if it is one.</source>
      <translation>El campo «{field}» de {pipes} parece una rugosidad ({names}), y no se usa. Elíjalo si lo es.</translation>
    </message>
    <message>
      <source>The file has several headers. Each rules the rows under it.</source>
      <translation>El archivo tiene varios encabezados. Cada uno rige las filas que le siguen.</translation>
    </message>
    <message>
      <source>The file {path} does not exist. Check its name and folder.</source>
      <translation>El archivo {path} no existe. Revise su nombre y su carpeta.</translation>
    </message>
    <message>
      <source>The file's first lines.</source>
      <translation>Las primeras líneas del archivo.</translation>
    </message>
    <message>
      <source>The first of each is used.</source>
      <translation>Se usa el primero de cada uno.</translation>
    </message>
    <message>
      <source>The floor or the width of the tanks {names} is a guess. Give their readings as heads, and not as levels.</source>
      <translation>La solera o el ancho de los depósitos {names} es una estimación. Dé sus lecturas como alturas, y no como niveles.</translation>
    </message>
    <message>
      <source>The flow that the search found, and the flow that was measured.</source>
      <translation>El caudal que halló la búsqueda, y el caudal que se midió.</translation>
    </message>
    <message>
      <source>The folder gets calibrated.inp, which replays the period in EPANET. Your own file is only read.</source>
      <translation>En la carpeta se escribe calibrated.inp, que reproduce el periodo en EPANET. Su archivo solo se lee.</translation>
    </message>
    <message>
      <source>The gauge's own height above the datum, if it sits above or below its node.</source>
      <translation>La cota propia del manómetro, si está por encima o por debajo de su nudo.</translation>
    </message>
    <message>
      <source>The gauges differ from the model by about {size:.0f} m: check their unit and elevations, and the heads of the sources.</source>
      <translation>Los manómetros difieren del modelo en unos {size:.0f} m: revise su unidad y sus cotas, y las alturas de las fuentes.</translation>
    </message>
    <message>
      <source>The head at {node} is {size:shift} than given: check it, and the gauges' datum.</source>
      <translation>La altura en {node} está {size:shift} de lo indicado: revísela, así como el origen de cotas de los manómetros.</translation>
    </message>
    <message>
      <source>The head at {place} swings {swing:.0f} m a day, unknown to the model.</source>
      <translation>La altura en {place} oscila {swing:.0f} m al día, y el modelo no lo recoge.</translation>
    </message>
    <message>
      <source>The head at {place} swings {swing:.0f} m daily: add that to the model.</source>
      <translation>La altura en {place} oscila {swing:.0f} m cada día: añádalo al modelo.</translation>
    </message>
    <message>
      <source>The head loss in {links} is up to {factor:.0f} times the model's: look for a part-shut valve or a wrong bore.</source>
      <translation>La pérdida de carga en {links} es hasta {factor:.0f} veces la del modelo: busque una válvula estrangulada o un diámetro erróneo.</translation>
    </message>
    <message>
      <source>The head losses are {factor:.1f} times the model's. The run allowed for that; to mend the model, use Calibrate (leaklocator calibrate).</source>
      <translation>Las pérdidas de carga son {factor:.1f} veces las del modelo. El cálculo lo ha tenido en cuenta; para corregir el modelo, use Calibrar (leaklocator calibrate).</translation>
    </message>
    <message>
      <source>The head of pump {link} is {size:shift} than its curve gives: check its speed and wear.</source>
      <translation>La altura de la bomba {link} está {size:shift} de la que da su curva: revise su velocidad y su desgaste.</translation>
    </message>
    <message>
      <source>The head that each pump adds at its duty point.</source>
      <translation>La altura que añade cada bomba en su punto de trabajo.</translation>
    </message>
    <message>
      <source>The height of each tank's floor above the datum.</source>
      <translation>La cota de la solera de cada depósito.</translation>
    </message>
    <message>
      <source>The height of the PRVs {names} is a guess, and so is the head that they hold.</source>
      <translation>La cota de las VRP {names} es una estimación, y también la altura que mantienen.</translation>
    </message>
    <message>
      <source>The heights of {count:,} nodes come from {source}.</source>
      <translation>Cotas tomadas de {source}: las de {count} nudos.</translation>
    </message>
    <message>
      <source>The history is {history} days. It must hold the baseline: give 0, or {days} to 3660.</source>
      <translation>El historial es de {history} días. Debe contener la referencia: indique 0, o de {days} a 3660.</translation>
    </message>
    <message>
      <source>The hydrant tests {names} are at no junction or pipe of the network. Check their places.</source>
      <translation>Las pruebas de hidrante {names} no están en ningún nudo ni tubería de la red. Revise sus lugares.</translation>
    </message>
    <message>
      <source>The hydrant tests {names} have no flow. Give one above 0.</source>
      <translation>Las pruebas de hidrante {names} no tienen caudal. Indique uno mayor que 0.</translation>
    </message>
    <message>
      <source>The hydraulics did not balance at {count} instants: their heads are rough.</source>
      <translation>El cálculo hidráulico no convergió en {count} instantes: sus alturas son aproximadas.</translation>
    </message>
    <message>
      <source>The hydraulics of {network} cannot be balanced with these readings. {remedy}</source>
      <translation>El cálculo hidráulico de {network} no converge con estas lecturas. {remedy}</translation>
    </message>
    <message>
      <source>The hydraulics of {network} do not balance. Check that it runs in EPANET.</source>
      <translation>El cálculo hidráulico de {network} no converge. Compruebe que funciona en EPANET.</translation>
    </message>
    <message>
      <source>The hydraulics of {network} give no head at any gauge. Check that the model runs in EPANET, that open pipes feed the gauges, and the units of the demands and levels.</source>
      <translation>El cálculo hidráulico de {network} no da altura en ningún manómetro. Compruebe que el modelo funciona en EPANET, que hay tuberías abiertas que alimentan los manómetros, y las unidades de las demandas y los niveles.</translation>
    </message>
    <message>
      <source>The initial level must lie between the minimum and the maximum.</source>
      <translation>El nivel inicial debe estar entre el mínimo y el máximo.</translation>
    </message>
    <message>
      <source>The installation failed, as the messages below say.</source>
      <translation>La instalación ha fallado, como indican los mensajes de abajo.</translation>
    </message>
    <message>
      <source>The junctions had no demand, so they draw what the field '{field}' of {layer} bills: {flow:.3g} L/s.</source>
      <translation>Los nudos no tenían demanda, así que consumen lo que factura el campo «{field}» de {layer}: {flow:.3g} L/s.</translation>
    </message>
    <message>
      <source>The layer that was chosen as {kind} is not in the project. Choose another, or the empty line.</source>
      <translation>La capa elegida como {kind} no está en el proyecto. Elija otra, o la línea vacía.</translation>
    </message>
    <message>
      <source>The layer {layer}</source>
      <translation>La capa {layer}</translation>
    </message>
    <message>
      <source>The layer {layer} has no features. Choose another, or remove its filter.</source>
      <translation>La capa {layer} no tiene objetos. Elija otra, o quite su filtro.</translation>
    </message>
    <message>
      <source>The layer {layer} holds no areas. Choose a polygon layer for the districts.</source>
      <translation>La capa {layer} no contiene áreas. Elija una capa de polígonos para los sectores.</translation>
    </message>
    <message>
      <source>The layer {layer} holds none of the IDs in {source}, and does not lie along its pipes. {remedy}</source>
      <translation>La capa {layer} no contiene ninguno de los ID de {source}, ni discurre junto a sus tuberías. {remedy}</translation>
    </message>
    <message>
      <source>The layer {layer} is not used.</source>
      <translation>La capa {layer} no se usa.</translation>
    </message>
    <message>
      <source>The layer {name} has no field '{field}'. Choose one of {names}.</source>
      <translation>La capa {name} no tiene el campo «{field}». Elija entre {names}.</translation>
    </message>
    <message>
      <source>The layer {name} holds lines or areas. Choose a point layer in its place.</source>
      <translation>La capa {name} contiene líneas o áreas. Elija en su lugar una capa de puntos.</translation>
    </message>
    <message>
      <source>The layer {name} holds no lines. Choose a line layer for the pipes.</source>
      <translation>La capa {name} no contiene líneas. Elija una capa de líneas para las tuberías.</translation>
    </message>
    <message>
      <source>The layers do not give the height of the gauges {names}. {remedy}</source>
      <translation>Las capas no dan la cota de los manómetros {names}. {remedy}</translation>
    </message>
    <message>
      <source>The layers give few heights or none. Give each gauge its elevation, or give a terrain raster.</source>
      <translation>Las capas dan pocas cotas o ninguna. Indique la cota de cada manómetro, o un ráster del terreno.</translation>
    </message>
    <message>
      <source>The layers give no heights, so those between the gauges are guesses, and so are pressures there.</source>
      <translation>Las capas no dan cotas, así que las que hay entre los manómetros son estimaciones, igual que las presiones allí.</translation>
    </message>
    <message>
      <source>The layers have no CRS. Choose the one that they were drawn in.</source>
      <translation>Las capas no tienen SRC. Elija aquel en que se dibujaron.</translation>
    </message>
    <message>
      <source>The layers {junctions} and {pipes} differ in CRS. Read both into one CRS.</source>
      <translation>Las capas {junctions} y {pipes} tienen distinto SRC. Lea ambas en un mismo SRC.</translation>
    </message>
    <message>
      <source>The leak at {place} is {flow} L/s. Give a flow above 0.</source>
      <translation>La fuga en {place} es de {flow} L/s. Indique un caudal mayor que 0.</translation>
    </message>
    <message>
      <source>The leak in {zone} began on {start:%Y-%m-%d %H:%M}, and the pressures run from {first:%Y-%m-%d} to {last:%Y-%m-%d}. Load pressures from before and after it began.</source>
      <translation>La fuga de {zone} empezó el {start:%Y-%m-%d %H:%M}, y las presiones van de {first:%Y-%m-%d} a {last:%Y-%m-%d}. Cargue presiones de antes y después de su inicio.</translation>
    </message>
    <message>
      <source>The leak is then in its middle.</source>
      <translation>La fuga queda entonces en su punto medio.</translation>
    </message>
    <message>
      <source>The leak record has no entry {number}. Check its number.</source>
      <translation>El registro de fugas no tiene la entrada {number}. Revise su número.</translation>
    </message>
    <message>
      <source>The leak record {path} does not exist. Check its name and folder.</source>
      <translation>El registro de fugas {path} no existe. Revise su nombre y su carpeta.</translation>
    </message>
    <message>
      <source>The leak record {path} has a CRS, and the network has none. Give the network's CRS.</source>
      <translation>El registro de fugas {path} tiene SRC, y la red no. Indique el SRC de la red.</translation>
    </message>
    <message>
      <source>The leak record {path} has no change {number}. Look its number up in the history.</source>
      <translation>El registro de fugas {path} no tiene el cambio {number}. Busque su número en el historial.</translation>
    </message>
    <message>
      <source>The leak record's layer has edits that are not saved. Save or discard them first.</source>
      <translation>La capa del registro de fugas tiene cambios sin guardar. Guárdelos o descártelos antes.</translation>
    </message>
    <message>
      <source>The leak's place hangs on which valves are shut: check those near it first.</source>
      <translation>El lugar de la fuga depende de qué válvulas estén cerradas: revise primero las cercanas.</translation>
    </message>
    <message>
      <source>The leak's size, if it is on this pipe.</source>
      <translation>El caudal de la fuga, si está en esta tubería.</translation>
    </message>
    <message>
      <source>The least and the most, in L/s. Without them, 2 to 5% of the demand.</source>
      <translation>El menor y el mayor, en L/s. Si no se indican, del 2 al 5 % de la demanda.</translation>
    </message>
    <message>
      <source>The length of pipe to search.</source>
      <translation>La longitud de tubería que revisar.</translation>
    </message>
    <message>
      <source>The lengths in {pipes} were read in {unit}, and heights in {other}. If that is wrong, set the units.</source>
      <translation>Las longitudes de {pipes} se han leído en {unit}, y las cotas en {other}. Si no es así, indique las unidades.</translation>
    </message>
    <message>
      <source>The level sensor {tag}: node {node} is a junction, not a tank. {remedy}</source>
      <translation>El sensor de nivel {tag}: el nudo {node} es un nudo de caudal, no un depósito. {remedy}</translation>
    </message>
    <message>
      <source>The likely pipes were dry, so what is left is doubtful: run again with newer readings.</source>
      <translation>Las tuberías probables no tenían fuga, y lo que queda es dudoso: vuelva a ejecutar con lecturas más recientes.</translation>
    </message>
    <message>
      <source>The local clock, for files with UTC offsets or clock changes: Europe/Rome, UTC or +01:00.</source>
      <translation>La hora local, para archivos con desfase UTC o cambios de hora: Europe/Madrid, UTC o +01:00.</translation>
    </message>
    <message>
      <source>The loss coefficient of each pipe's bends and fittings.</source>
      <translation>El coeficiente de pérdidas de los codos y accesorios de cada tubería.</translation>
    </message>
    <message>
      <source>The loss in valve {link} is {size:shift} than the model's: check how far it is open.</source>
      <translation>La pérdida en la válvula {link} está {size:shift} de la del modelo: compruebe su grado de apertura.</translation>
    </message>
    <message>
      <source>The map does not show this run.</source>
      <translation>El mapa no muestra este cálculo.</translation>
    </message>
    <message>
      <source>The mark '{mark}' is on no pipe that is in use. Remove it, or mark it again.</source>
      <translation>La marca «{mark}» no está en ninguna tubería en servicio. Quítela, o vuelva a marcarla.</translation>
    </message>
    <message>
      <source>The mark '{mark}' is {value:g}. Give metres above 0.</source>
      <translation>La marca «{mark}» vale {value:g}. Indique metros por encima de 0.</translation>
    </message>
    <message>
      <source>The materials {names} are not known. Say what each means.</source>
      <translation>No se conocen los materiales {names}. Indique qué significa cada uno.</translation>
    </message>
    <message>
      <source>The median distance from the named pipe's middle was {median_miss_m:,.0f} m.</source>
      <translation>La mediana de la distancia al centro de la tubería señalada fue de {median_miss_m:.0f} m.</translation>
    </message>
    <message>
      <source>The metered supply is</source>
      <translation>El suministro medido es</translation>
    </message>
    <message>
      <source>The minimum night flow now.</source>
      <translation>El caudal mínimo nocturno actual.</translation>
    </message>
    <message>
      <source>The model fails the usual test: it is {rmse:.2f} m off, with {share:.0%} within 0.5 m.</source>
      <translation>El modelo no supera la prueba habitual: su error es de {rmse:.2f} m, con el {share:.0%} dentro de 0.5 m.</translation>
    </message>
    <message>
      <source>The model includes the record's unrepaired leaks on {names}.</source>
      <translation>El modelo incluye las fugas sin reparar del registro en {names}.</translation>
    </message>
    <message>
      <source>The model meets the usual test: it is {rmse:.2f} m off, with {share:.0%} within 0.5 m.</source>
      <translation>El modelo supera la prueba habitual: su error es de {rmse:.2f} m, con el {share:.0%} dentro de 0.5 m.</translation>
    </message>
    <message>
      <source>The network</source>
      <translation>La red</translation>
    </message>
    <message>
      <source>The network as understood</source>
      <translation>La red tal como se ha entendido</translation>
    </message>
    <message>
      <source>The network came from layers alone, so there is no INP file to calibrate.</source>
      <translation>La red procede solo de capas, y no hay archivo INP que calibrar.</translation>
    </message>
    <message>
      <source>The network file {name} does not exist. Check its name and folder.</source>
      <translation>El archivo de red {name} no existe. Revise su nombre y su carpeta.</translation>
    </message>
    <message>
      <source>The network has no CRS, so its longitude and latitude are unknown. Choose its CRS.</source>
      <translation>La red no tiene SRC, y se desconocen su longitud y su latitud. Elija su SRC.</translation>
    </message>
    <message>
      <source>The network has no demand to share out, so the field '{field}' of {layer} needs a unit. End its name with m3_year, m3_month, m3_day, l_day, gpd or lps.</source>
      <translation>La red no tiene demanda que repartir, y el campo «{field}» de {layer} necesita una unidad. Termine su nombre en m3_year, m3_month, m3_day, l_day, gpd o lps.</translation>
    </message>
    <message>
      <source>The network has no demands, so 1 L/s for each km of pipe is assumed, and scaled to the readings. {remedy}</source>
      <translation>La red no tiene demandas, así que se supone 1 L/s por km de tubería, y se ajusta a las lecturas. {remedy}</translation>
    </message>
    <message>
      <source>The network has no node {names}. Check the list of allowed nodes.</source>
      <translation>La red no tiene el nudo {names}. Revise la lista de nudos permitidos.</translation>
    </message>
    <message>
      <source>The network has no pipe {names}. Check the IDs of the dry pipes.</source>
      <translation>La red no tiene la tubería {names}. Revise los ID de las tuberías sin fuga.</translation>
    </message>
    <message>
      <source>The network has no {element}.</source>
      <translation>La red no tiene {element}.</translation>
    </message>
    <message>
      <source>The network has no {ids}. Remove the sensors there, which are red in the table.</source>
      <translation>La red no tiene {ids}. Quite esos sensores, que están en rojo en la tabla.</translation>
    </message>
    <message>
      <source>The network has no {names}. Correct the sensors table.</source>
      <translation>En la red no existe {names}. Corrija la tabla de sensores.</translation>
    </message>
    <message>
      <source>The network has no {what} {names}. Tie each sensor to one of its {what}s.</source>
      <translation>En la red no existe {what} {names}. Asocie cada sensor a un elemento de tipo {what}.</translation>
    </message>
    <message>
      <source>The network that is loaded has no gauge in this district.</source>
      <translation>La red cargada no tiene ningún manómetro en este sector.</translation>
    </message>
    <message>
      <source>The network's coordinates do not lie in {crs}. Choose the CRS that they were drawn in.</source>
      <translation>Las coordenadas de la red no caen en {crs}. Elija el SRC en que se dibujaron.</translation>
    </message>
    <message>
      <source>The network's valves are not known. Give a layer of valves.</source>
      <translation>No se conocen las válvulas de la red. Aporte una capa de válvulas.</translation>
    </message>
    <message>
      <source>The night flow is {flow:lps}, of which {low:lps} to {high:lps} is leakage.</source>
      <translation>El caudal nocturno es de {flow:lps}, de los que entre {low:lps} y {high:lps} son fugas.</translation>
    </message>
    <message>
      <source>The order in which to search. The search area is shaded.</source>
      <translation>El orden de búsqueda. El área de búsqueda está sombreada.</translation>
    </message>
    <message>
      <source>The other pipes are ranked again.</source>
      <translation>Las demás tuberías se ordenan de nuevo.</translation>
    </message>
    <message>
      <source>The outlet pressure of each PRV.</source>
      <translation>La presión de salida de cada VRP.</translation>
    </message>
    <message>
      <source>The path of your QGIS profile is too long for Windows. Use a profile with a shorter name.</source>
      <translation>La ruta de su perfil de QGIS es demasiado larga para Windows. Use un perfil de nombre más corto.</translation>
    </message>
    <message>
      <source>The period to survey</source>
      <translation>Periodo del diagnóstico</translation>
    </message>
    <message>
      <source>The period {period} has a UTC offset. Give it in the readings' local clock time.</source>
      <translation>El periodo {period} lleva desfase UTC. Indíquelo en la hora local de las lecturas.</translation>
    </message>
    <message>
      <source>The period {period} holds no readings. They {span}: choose a period in them.</source>
      <translation>El periodo {period} no contiene lecturas. Las lecturas {span}: elija un periodo dentro de ellas.</translation>
    </message>
    <message>
      <source>The period {period} is empty. Give an end that is later than its start.</source>
      <translation>El periodo {period} está vacío. Indique un fin posterior a su inicio.</translation>
    </message>
    <message>
      <source>The period {text}</source>
      <translation>El periodo {text}</translation>
    </message>
    <message>
      <source>The period {text} is in UTC, but the readings do not say which clock they are on. {remedy}</source>
      <translation>El periodo {text} está en UTC, pero las lecturas no dicen en qué reloj están. {remedy}</translation>
    </message>
    <message>
      <source>The periods are simply the start and the end of the readings. Check that the leak began between.</source>
      <translation>Los periodos son solo el principio y el final de las lecturas. Compruebe que la fuga empezó entre ambos.</translation>
    </message>
    <message>
      <source>The periods are {days} days long. Give a whole number from 1 to 366.</source>
      <translation>Los periodos duran {days} días. Indique un número entero de 1 a 366.</translation>
    </message>
    <message>
      <source>The pipes of {pipes} are all shorter than the snapping tolerance. Lower it.</source>
      <translation>Todas las tuberías de {pipes} son más cortas que la tolerancia. Redúzcala.</translation>
    </message>
    <message>
      <source>The pipes that it names, and other causes.</source>
      <translation>Las tuberías que señala, y otras causas.</translation>
    </message>
    <message>
      <source>The place of {place}</source>
      <translation>El lugar de {place}</translation>
    </message>
    <message>
      <source>The place {x:.0f} {y:.0f} does not fit the CRS of {path}. Check the network's CRS.</source>
      <translation>El lugar {x:.0f} {y:.0f} no encaja en el SRC de {path}. Compruebe el SRC de la red.</translation>
    </message>
    <message>
      <source>The plot to show.</source>
      <translation>El gráfico que mostrar.</translation>
    </message>
    <message>
      <source>The pressure zone.</source>
      <translation>La zona de presión.</translation>
    </message>
    <message>
      <source>The project has no table</source>
      <translation>El proyecto no tiene tablas</translation>
    </message>
    <message>
      <source>The proxy did not let pip through. Check it under Settings &gt; Options &gt; Network: pip needs an HTTP proxy, and cannot use your Windows login.</source>
      <translation>El proxy no dejó pasar a pip. Revíselo en Configuración &gt; Opciones &gt; Red: pip necesita un proxy HTTP y no puede usar su sesión de Windows.</translation>
    </message>
    <message>
      <source>The pump {name} has no lift. Mark it with the m that it adds: pump:{name}=40.</source>
      <translation>La bomba {name} no tiene altura. Márquela con los m que añade: pump:{name}=40.</translation>
    </message>
    <message>
      <source>The quality codes that mark a reading, such as 0.</source>
      <translation>Los códigos de calidad que marcan una lectura válida, como 0.</translation>
    </message>
    <message>
      <source>The readings cover {days} day(s) at {times} times, which is too little to tell an onset from the daily swing. Load at least three days, and best two weeks or more.</source>
      <translation>Las lecturas cubren {days} día(s) en {times} instantes, demasiado poco para distinguir un inicio de fuga de la oscilación diaria. Cargue al menos tres días, y mejor dos semanas o más.</translation>
    </message>
    <message>
      <source>The readings did change, in a way that no single cause explains: there may be several leaks, or the demand or the gauges have changed.</source>
      <translation>Las lecturas cambiaron de un modo que ninguna causa explica por sí sola: puede haber varias fugas, o han cambiado la demanda o los manómetros.</translation>
    </message>
    <message>
      <source>The readings do not bear out hydrant test {names}, so it was not fitted: check its place, times and flow.</source>
      <translation>Las lecturas no confirman la prueba de hidrante {names}, así que no se ajustó: revise su lugar, sus horas y su caudal.</translation>
    </message>
    <message>
      <source>The readings fit only if {place} is {size:shift} than given: check that, and the gauges' unit and elevations.</source>
      <translation>Las lecturas solo cuadran si {place} está {size:shift} de lo indicado: compruébelo, así como la unidad y las cotas de los manómetros.</translation>
    </message>
    <message>
      <source>The readings have no column {tag}.</source>
      <translation>Las lecturas no tienen la columna {tag}.</translation>
    </message>
    <message>
      <source>The readings of {names} only rise, like a running total, but were taken as a rate. {remedy}</source>
      <translation>Las lecturas de {names} solo suben, como un acumulado, pero se han tomado como caudal. {remedy}</translation>
    </message>
    <message>
      <source>The readings of {tag} often fall, so they are no running total, as their unit {unit} says. {remedy}</source>
      <translation>Las lecturas de {tag} bajan a menudo, y no son un acumulado, como dice su unidad {unit}. {remedy}</translation>
    </message>
    <message>
      <source>The readings show no leak.</source>
      <translation>Las lecturas no muestran ninguna fuga.</translation>
    </message>
    <message>
      <source>The readings show no onset. Give a baseline and an event, or longer readings.</source>
      <translation>Las lecturas no muestran ningún inicio de fuga. Indique una referencia y un evento, o aporte series más largas.</translation>
    </message>
    <message>
      <source>The readings show {count} leaks: raise the most leaks to name, and run again.</source>
      <translation>Las lecturas muestran {count} fugas: suba el máximo de fugas y vuelva a ejecutar.</translation>
    </message>
    <message>
      <source>The readings to compare the model with. Choose a time with no burst.</source>
      <translation>Las lecturas con que comparar el modelo. Elija un periodo sin roturas.</translation>
    </message>
    <message>
      <source>The readings to show.</source>
      <translation>Las lecturas que mostrar.</translation>
    </message>
    <message>
      <source>The record of your leaks, from suspicion to repair.</source>
      <translation>El registro de sus fugas, de la sospecha a la reparación.</translation>
    </message>
    <message>
      <source>The record's entries on {names} have no date for their search or repair, and were not used. Fill it in.</source>
      <translation>Las entradas del registro en {names} no tienen fecha de búsqueda o reparación, y no se han usado. Complétela.</translation>
    </message>
    <message>
      <source>The record's leaks on {names} were repaired after the first period began, which can hide a new one. Choose periods after the repair.</source>
      <translation>Las fugas del registro en {names} se repararon después de empezar el primer periodo, lo que puede ocultar una nueva. Elija periodos posteriores a la reparación.</translation>
    </message>
    <message>
      <source>The result of {name} is not in this project. A .qgs project needs its _attachments.zip beside it: put that back and reopen the project, or run again.</source>
      <translation>El resultado de {name} no está en este proyecto. Un proyecto .qgs necesita a su lado su _attachments.zip: repóngalo y reabra el proyecto, o vuelva a ejecutar.</translation>
    </message>
    <message>
      <source>The results would replace the input {output}. Choose another folder for them.</source>
      <translation>Los resultados sustituirían el archivo de entrada {output}. Elija otra carpeta para ellos.</translation>
    </message>
    <message>
      <source>The roughness in {layer} is about {typical:g}, so it was read as a Darcy-Weisbach height. {remedy}</source>
      <translation>La rugosidad de {layer} ronda {typical:g}, y se ha leído como rugosidad absoluta de Darcy-Weisbach. {remedy}</translation>
    </message>
    <message>
      <source>The roughness in {layer} is about {typical:g}, which suits several formulas. {remedy}</source>
      <translation>La rugosidad de {layer} ronda {typical:g}, lo que encaja con varias fórmulas. {remedy}</translation>
    </message>
    <message>
      <source>The roughness in {pipes} was read in metres, as the diameters are.</source>
      <translation>La rugosidad de {pipes} se ha leído en metros, igual que los diámetros.</translation>
    </message>
    <message>
      <source>The rows of a sensors table.</source>
      <translation>Las filas de una tabla de sensores.</translation>
    </message>
    <message>
      <source>The run corrected for that.</source>
      <translation>El cálculo lo ha corregido.</translation>
    </message>
    <message>
      <source>The run is no longer in the project. Run again.</source>
      <translation>El cálculo ya no está en el proyecto. Vuelva a ejecutar.</translation>
    </message>
    <message>
      <source>The same before it rose.</source>
      <translation>El mismo, antes de subir.</translation>
    </message>
    <message>
      <source>The same seed gives the same files.</source>
      <translation>La misma semilla da los mismos archivos.</translation>
    </message>
    <message>
      <source>The search area held the leak in {held} of {searches} searches.</source>
      <translation>El área de búsqueda contenía la fuga en {held} de {searches} búsquedas.</translation>
    </message>
    <message>
      <source>The seed is {seed}. Give a whole number, 0 or more.</source>
      <translation>La semilla es {seed}. Indique un número entero, 0 o mayor.</translation>
    </message>
    <message>
      <source>The selected leak was repaired.</source>
      <translation>La fuga seleccionada se ha reparado.</translation>
    </message>
    <message>
      <source>The sensor's node or link. Double-click a gauge to say whether it reads pressure, head or level.</source>
      <translation>El nudo o la línea del sensor. Doble clic en un manómetro para decir si mide presión, altura o nivel.</translation>
    </message>
    <message>
      <source>The sensors can see little there, so the search area is wide: one more logger would narrow it.</source>
      <translation>Los sensores ven poco allí, y el área de búsqueda es amplia: un registrador más la reduciría.</translation>
    </message>
    <message>
      <source>The sensors can see little: on half of the pipes, even {flow:lps} would not show.</source>
      <translation>Los sensores ven poco: en la mitad de las tuberías no se notarían ni {flow:lps}.</translation>
    </message>
    <message>
      <source>The sensors can see no pipe: add pressure sensors inside the network.</source>
      <translation>Los sensores no ven ninguna tubería: añada sensores de presión dentro de la red.</translation>
    </message>
    <message>
      <source>The setting of this kind of valve comes only from its layer.</source>
      <translation>La consigna de este tipo de válvula solo puede venir de su capa.</translation>
    </message>
    <message>
      <source>The setting of {name} in {layer} is {value:g}, which suits several units. Set the unit of settings.</source>
      <translation>La consigna de {name} en {layer} es {value:g}, que encaja con varias unidades. Indique la unidad de las consignas.</translation>
    </message>
    <message>
      <source>The setting {name} is {value}. Give a number above 0.</source>
      <translation>El ajuste {name} vale {value}. Indique un número mayor que 0.</translation>
    </message>
    <message>
      <source>The setting {name} is {value}. Give a whole number of 1 or more.</source>
      <translation>El ajuste {name} vale {value}. Indique un número entero de 1 o más.</translation>
    </message>
    <message>
      <source>The setup corrects its files of this kind in different ways, so it does not say how to read {name}. Add that file to the setup.</source>
      <translation>La configuración corrige de distintas formas sus archivos de este tipo, así que no dice cómo leer {name}. Añada ese archivo a la configuración.</translation>
    </message>
    <message>
      <source>The setup takes its periods from an onset. Here, choose one with Find when leaks began.</source>
      <translation>La configuración toma sus periodos de un inicio de fuga. Aquí, elija uno con Buscar inicios de fuga.</translation>
    </message>
    <message>
      <source>The setup was not saved, since it can only name files. {problems} Right-click each, choose Export &gt; Save Features As (a GeoPackage, or CSV for readings), and choose the saved layer here in its place.</source>
      <translation>La configuración no se ha guardado, porque solo puede nombrar archivos. {problems} Pulse cada capa con el botón derecho, elija Exportar &gt; Guardar objetos como (GeoPackage, o CSV para lecturas) y elija aquí la capa guardada en su lugar.</translation>
    </message>
    <message>
      <source>The setup {path} is not in Unicode. Save it again with the encoding UTF-8.</source>
      <translation>La configuración {path} no está en Unicode. Guárdela de nuevo con la codificación UTF-8.</translation>
    </message>
    <message>
      <source>The setup's period</source>
      <translation>El periodo de la configuración</translation>
    </message>
    <message>
      <source>The share of pressures within this of the reading. Modellers usually ask for 85%, 95% and 100%.</source>
      <translation>La parte de las presiones que queda a esta distancia de la lectura. Se suele exigir el 85%, el 95% y el 100%.</translation>
    </message>
    <message>
      <source>The simulated network differs from the model, and the sensors are noisy, unless you tick 'Exact'. The same seed gives the same files.</source>
      <translation>La red simulada difiere del modelo y los sensores tienen ruido, salvo que marque «Exacto». La misma semilla da los mismos archivos.</translation>
    </message>
    <message>
      <source>The simulated pressure is below zero at {dry} of the nodes with a demand.</source>
      <translation>La presión simulada es negativa en {dry} de los nudos con demanda.</translation>
    </message>
    <message>
      <source>The size of '{kind}' is {size:g}. Give {least:g} to {most:g}.</source>
      <translation>La magnitud de «{kind}» es {size:g}. Indique de {least:g} a {most:g}.</translation>
    </message>
    <message>
      <source>The size of its leaks together.</source>
      <translation>El caudal conjunto de sus fugas.</translation>
    </message>
    <message>
      <source>The snapping tolerance is {tolerance} m. Give a distance from 0 to 100 m.</source>
      <translation>La tolerancia de ajuste es de {tolerance} m. Indique una distancia de 0 a 100 m.</translation>
    </message>
    <message>
      <source>The source {name} has no elevation or head. Give its head in m.</source>
      <translation>La fuente {name} no tiene cota ni altura. Indique su altura en m.</translation>
    </message>
    <message>
      <source>The step is {step} s. Give 60 s or more that divides a day evenly, such as 900 or 3600.</source>
      <translation>El intervalo es de {step} s. Indique 60 s o más que dividan el día exactamente, como 900 o 3600.</translation>
    </message>
    <message>
      <source>The stored result {path} is damaged. Run again to make it anew.</source>
      <translation>El resultado guardado {path} está dañado. Vuelva a ejecutar para rehacerlo.</translation>
    </message>
    <message>
      <source>The table of districts' meters is for inflows alone. Leave out either it or the network.</source>
      <translation>La tabla de caudalímetros de los sectores es solo para caudales de entrada. Quite la tabla o la red.</translation>
    </message>
    <message>
      <source>The tag of each customer's AMR, or yes and no if its ID is the tag.</source>
      <translation>La etiqueta del contador con telelectura de cada abonado, o yes y no si su ID es la etiqueta.</translation>
    </message>
    <message>
      <source>The terrain {path} has no height at any node. Check the CRS of both.</source>
      <translation>El terreno {path} no tiene cota en ningún nudo. Revise el SRC de ambos.</translation>
    </message>
    <message>
      <source>The time zone is the town's, and holds for all files. For one file, set its clock.</source>
      <translation>La zona horaria es la del municipio, y vale para todos los archivos. Para un solo archivo, indique su reloj.</translation>
    </message>
    <message>
      <source>The town's mains, loggers, meters, customers, valves, districts and leak record.</source>
      <translation>Las conducciones, registradores, caudalímetros, abonados, válvulas, sectores y registro de fugas del municipio.</translation>
    </message>
    <message>
      <source>The town's own layers</source>
      <translation>Capas propias del municipio</translation>
    </message>
    <message>
      <source>The typical error (RMSE), in m at a gauge.</source>
      <translation>El error típico (RMSE), en m en un manómetro.</translation>
    </message>
    <message>
      <source>The typical error, in m.</source>
      <translation>El error típico, en m.</translation>
    </message>
    <message>
      <source>The uncertainty '{name}' is {value}. Give a number from 0 to {most}.</source>
      <translation>La incertidumbre «{name}» vale {value}. Indique un número de 0 a {most}.</translation>
    </message>
    <message>
      <source>The unit of each sensor's readings.</source>
      <translation>La unidad de las lecturas de cada sensor.</translation>
    </message>
    <message>
      <source>The unmetered demand, with any leakage, is {factor:.2f} times the model's.</source>
      <translation>La demanda no medida, con las posibles fugas, es {factor:.2f} veces la del modelo.</translation>
    </message>
    <message>
      <source>The usual depth of water in each tank.</source>
      <translation>La profundidad habitual del agua en cada depósito.</translation>
    </message>
    <message>
      <source>The water level of each source or tank, above the datum.</source>
      <translation>La cota del agua de cada fuente o depósito.</translation>
    </message>
    <message>
      <source>The water lost since it is first known to have run.</source>
      <translation>El agua perdida desde que se sabe que está activa.</translation>
    </message>
    <message>
      <source>The water lost since.</source>
      <translation>El agua perdida desde entonces.</translation>
    </message>
    <message>
      <source>The {count} pipes about as rough as {link} lose {factor:.1f} times the model's head.</source>
      <translation>Las {count} tuberías de rugosidad parecida a {link} tienen {factor:.1f} veces la pérdida de carga del modelo.</translation>
    </message>
    <message>
      <source>The {count} pipes around {link} lose {factor:.1f} times the model's head: check bores and valves there.</source>
      <translation>Las {count} tuberías en torno a {link} tienen {factor:.1f} veces la pérdida de carga del modelo: revise allí diámetros y válvulas.</translation>
    </message>
    <message>
      <source>The {count} pipes of about {bore:.0f} mm lose {factor:.1f} times the model's head.</source>
      <translation>Las {count} tuberías de unos {bore:.0f} mm tienen {factor:.1f} veces la pérdida de carga del modelo.</translation>
    </message>
    <message>
      <source>The {kind} {name} has a pipe on one side only, and was left out. If water enters there, mark a source.</source>
      <translation>La {kind} {name} solo tiene tubería por un lado, y se ha excluido. Si el agua entra por ahí, marque una fuente.</translation>
    </message>
    <message>
      <source>The {kind} {name} is not in {layer}. Check its ID, and the layer's ID field.</source>
      <translation>{name} ({kind}) no está en {layer}. Revise su ID, y el campo de ID de la capa.</translation>
    </message>
    <message>
      <source>The {kind} {name} is taken to pass water from {one} to {other}.</source>
      <translation>Se supone que la {kind} {name} pasa agua de {one} a {other}.</translation>
    </message>
    <message>
      <source>The {kind} {name} stands where three or more pipes meet. Move it along its own pipe.</source>
      <translation>La {kind} {name} está donde se unen tres o más tuberías. Desplácela a lo largo de la suya.</translation>
    </message>
    <message>
      <source>The {name} period {period} holds no pressure readings. The readings {span}: choose a period in them.</source>
      <translation>El periodo de {name} {period} no contiene lecturas de presión. Las lecturas {span}: elija un periodo dentro de ellas.</translation>
    </message>
    <message>
      <source>The {period:period}'s {count} times were averaged into {instants} instants.</source>
      <translation>Los {count} tiempos de lectura ({period:period}) se han promediado en {instants} instantes.</translation>
    </message>
    <message>
      <source>Their node ID field</source>
      <translation>Su campo de ID de nudo</translation>
    </message>
    <message>
      <source>Then click the pipe where it stands.</source>
      <translation>Después haga clic en el punto de la tubería donde está.</translation>
    </message>
    <message>
      <source>There are more faults.</source>
      <translation>Hay más errores.</translation>
    </message>
    <message>
      <source>There are no flows. Give a file with a column for each district's inflow.</source>
      <translation>No hay caudales. Aporte un archivo con una columna para el caudal de entrada de cada sector.</translation>
    </message>
    <message>
      <source>There are no readings, so the model is not calibrated.</source>
      <translation>No hay lecturas, así que el modelo no está calibrado.</translation>
    </message>
    <message>
      <source>There are no readings. Give a file with a column for each district's inflow.</source>
      <translation>No hay lecturas. Aporte un archivo con una columna para el caudal de entrada de cada sector.</translation>
    </message>
    <message>
      <source>There are no readings. Give at least one file of pressures, demands, flows or levels.</source>
      <translation>No hay lecturas. Aporte al menos un archivo de presiones, demandas, caudales o niveles.</translation>
    </message>
    <message>
      <source>There are no sensors to simulate. Give some, or a number of gauges above 0.</source>
      <translation>No hay sensores que simular. Indique alguno, o un número de manómetros mayor que 0.</translation>
    </message>
    <message>
      <source>There are options for {names}, which is not among the readings. Check the name.</source>
      <translation>Hay opciones para {names}, que no está entre las lecturas. Revise el nombre.</translation>
    </message>
    <message>
      <source>There is a faint sign of a leak: try longer periods.</source>
      <translation>Hay un leve indicio de fuga: pruebe con periodos más largos.</translation>
    </message>
    <message>
      <source>There is no '{text}'. Choose among {choices}.</source>
      <translation>No existe «{text}». Elija entre {choices}.</translation>
    </message>
    <message>
      <source>There is no cause '{kind}' to simulate. Choose among {choices}.</source>
      <translation>No existe la causa «{kind}» para simular. Elija entre {choices}.</translation>
    </message>
    <message>
      <source>There is no map, because the network has no coordinates.</source>
      <translation>No hay mapa, porque la red no tiene coordenadas.</translation>
    </message>
    <message>
      <source>There is no network. Give an EPANET model, or a pipe layer.</source>
      <translation>No hay red. Indique un modelo de EPANET, o una capa de tuberías.</translation>
    </message>
    <message>
      <source>There is no onset '{wanted}'. Give a number from 1 to {count}, or the word last.</source>
      <translation>No existe el inicio «{wanted}». Indique un número de 1 a {count}, o la palabra last.</translation>
    </message>
    <message>
      <source>There is no such key here. Choose among {known}.</source>
      <translation>Aquí no existe esa clave. Elija entre {known}.</translation>
    </message>
    <message>
      <source>There is no temporary folder that EPANET can use. Set the TMPDIR environment variable to a writable folder with a short name in plain letters.</source>
      <translation>No hay ninguna carpeta temporal que EPANET pueda usar. Ponga en la variable de entorno TMPDIR una carpeta con permiso de escritura y de nombre corto, sin tildes.</translation>
    </message>
    <message>
      <source>There is no {name}. Choose among {choices}.</source>
      <translation>No existe {name}. Elija entre {choices}.</translation>
    </message>
    <message>
      <source>These are no likely errors of the layer as it is now, so nothing was mended: {names}.</source>
      <translation>Estos no son errores probables de la capa tal como está ahora, así que no se ha corregido nada: {names}.</translation>
    </message>
    <message>
      <source>These files are already in {folder}:

{files}

Replace them?</source>
      <translation>Estos archivos ya están en {folder}:

{files}

¿Sustituirlos?</translation>
    </message>
    <message>
      <source>They are drawn as one pipe.</source>
      <translation>Se dibujan como una sola tubería.</translation>
    </message>
    <message>
      <source>They are drawn if none is named.</source>
      <translation>Se sortean si no se indica ninguna.</translation>
    </message>
    <message>
      <source>They are kept even if they look faulty.</source>
      <translation>Se conservan aunque parezcan averiados.</translation>
    </message>
    <message>
      <source>This QGIS has Python packages that are too old for Leak Locator.</source>
      <translation>Este QGIS tiene paquetes de Python demasiado antiguos para Leak Locator.</translation>
    </message>
    <message>
      <source>This QGIS needs the bundle for {platform}.</source>
      <translation>Este QGIS necesita el lote para {platform}.</translation>
    </message>
    <message>
      <source>This district shows no leak to locate.</source>
      <translation>Este sector no muestra ninguna fuga que localizar.</translation>
    </message>
    <message>
      <source>This estimator has no filter.</source>
      <translation>Este estimador no tiene filtro.</translation>
    </message>
    <message>
      <source>This network has an INP file already. To get a mended copy of it, calibrate it.</source>
      <translation>Esta red ya tiene un archivo INP. Para obtener una copia corregida, calíbrela.</translation>
    </message>
    <message>
      <source>This project was saved by a newer Leak Locator. Update the plugin to get its inputs back.</source>
      <translation>Este proyecto se guardó con un Leak Locator más reciente. Actualice el complemento para recuperar sus datos.</translation>
    </message>
    <message>
      <source>This run had no such sensors.</source>
      <translation>Este cálculo no tenía sensores de ese tipo.</translation>
    </message>
    <message>
      <source>This run has no {view} to show.</source>
      <translation>Este cálculo no puede mostrar: {view}.</translation>
    </message>
    <message>
      <source>This run has no {what} {name}, which '{text}' names. Check the ID.</source>
      <translation>Este cálculo no tiene {what} {name}, que «{text}» nombra. Revise el ID.</translation>
    </message>
    <message>
      <source>This step is ready, but read its warnings.</source>
      <translation>Este paso está listo, pero lea sus avisos.</translation>
    </message>
    <message>
      <source>This step is ready.</source>
      <translation>Este paso está listo.</translation>
    </message>
    <message>
      <source>This takes for certain that there is no leak on {pipes}.</source>
      <translation>Se da por seguro que no hay fuga en {pipes}.</translation>
    </message>
    <message>
      <source>Those of the layers that their names do not tell, such as pipe_id=ASSET, logger_tag=SCADA or diameter_unit=in.</source>
      <translation>Los de las capas que no se deducen de su nombre, como pipe_id=ASSET, logger_tag=SCADA o diameter_unit=in.</translation>
    </message>
    <message>
      <source>Those readings were left out.</source>
      <translation>Esas lecturas se han excluido.</translation>
    </message>
    <message>
      <source>Tick a pipe that the crew checked and found dry.</source>
      <translation>Marque una tubería que la brigada revisó sin hallar fuga.</translation>
    </message>
    <message>
      <source>Tick to mend it in our copy. Your layer is not changed.</source>
      <translation>Márquelo para corregirlo en nuestra copia. Su capa no se modifica.</translation>
    </message>
    <message>
      <source>Ties SCADA tags to nodes and links, with their units and gauge elevations.</source>
      <translation>Asocia las etiquetas del SCADA a nudos y líneas, con sus unidades y las cotas de los manómetros.</translation>
    </message>
    <message>
      <source>Time</source>
      <translation>Hora</translation>
    </message>
    <message>
      <source>Time zone</source>
      <translation>Zona horaria</translation>
    </message>
    <message>
      <source>Times are in UTC, and so are the periods. For local time, set the time zone.</source>
      <translation>Las horas están en UTC, y los periodos también. Para usar la hora local, indique la zona horaria.</translation>
    </message>
    <message>
      <source>Times in {names} have no UTC offset, and were taken to be on the clock of those that have ({offset}). If they are not, set the time zone.</source>
      <translation>Las horas de {names} no llevan desfase UTC, y se han tomado en el reloj de las que sí lo llevan ({offset}). Si no es así, indique la zona horaria.</translation>
    </message>
    <message>
      <source>Times that come twice with different values, from {first}, were averaged for</source>
      <translation>Las horas repetidas con valores distintos, desde {first}, se han promediado para</translation>
    </message>
    <message>
      <source>To check ({count})</source>
      <translation>Revisar ({count})</translation>
    </message>
    <message>
      <source>To correct one, press its kind above and drag it on the map.</source>
      <translation>Para corregir uno, pulse arriba su tipo y arrástrelo en el mapa.</translation>
    </message>
    <message>
      <source>To estimate the leakage, give the inflows for a whole day or more.</source>
      <translation>Para estimar las pérdidas, aporte los caudales de entrada de un día entero o más.</translation>
    </message>
    <message>
      <source>To find onsets, give pressures, or every flow into a zone and its tanks' levels.</source>
      <translation>Para hallar inicios de fuga, aporte presiones, o todos los caudales de entrada a una zona y los niveles de sus depósitos.</translation>
    </message>
    <message>
      <source>To isolate a leak on pipe {pipe}, shut {valves}.</source>
      <translation>Para aislar una fuga en la tubería {pipe}, cierre {valves}.</translation>
    </message>
    <message>
      <source>To locate its leak, choose the districts' outlines: they say which gauges are in it.</source>
      <translation>Para localizar su fuga, elija los contornos de los sectores: dicen qué manómetros hay en él.</translation>
    </message>
    <message>
      <source>To locate its leak, load its network and pressure readings.</source>
      <translation>Para localizar su fuga, cargue su red y sus lecturas de presión.</translation>
    </message>
    <message>
      <source>To node</source>
      <translation>Nudo final</translation>
    </message>
    <message>
      <source>To use one, call it pressure, head, level, flow or AMR.</source>
      <translation>Para usar uno, llámelo pressure, head, level, flow o AMR.</translation>
    </message>
    <message>
      <source>Too little was read, or at the same time by all its meters, to judge {names}.</source>
      <translation>Hay muy pocas lecturas, o muy pocas simultáneas de todos sus caudalímetros, para evaluar {names}.</translation>
    </message>
    <message>
      <source>Trust it and run again</source>
      <translation>Darlo por fiable y repetir</translation>
    </message>
    <message>
      <source>Trusted sensors</source>
      <translation>Sensores fiables</translation>
    </message>
    <message>
      <source>Turn it round</source>
      <translation>Invertir su sentido</translation>
    </message>
    <message>
      <source>Two causes of one kind are at {twice}. Leave one out.</source>
      <translation>Hay dos causas del mismo tipo en {twice}. Quite una.</translation>
    </message>
    <message>
      <source>Two {kind} sensors have the tag {tag}. Give each its own.</source>
      <translation>Dos sensores de {kind} tienen la etiqueta {tag}. Asigne un valor distinto a cada elemento.</translation>
    </message>
    <message>
      <source>Two {kind} sensors have the tag {tag}. Keep one.</source>
      <translation>Dos sensores de {kind} tienen la etiqueta {tag}. Deje solo uno.</translation>
    </message>
    <message>
      <source>Type of junction</source>
      <translation>Tipo de nudo</translation>
    </message>
    <message>
      <source>Type of pipe</source>
      <translation>Tipo de tubería</translation>
    </message>
    <message>
      <source>Type the sheet's name</source>
      <translation>Escriba el nombre de la hoja</translation>
    </message>
    <message>
      <source>Un-pick the sensors selected in the table</source>
      <translation>Quitar los sensores seleccionados en la tabla</translation>
    </message>
    <message>
      <source>Uncertainty</source>
      <translation>Incertidumbre</translation>
    </message>
    <message>
      <source>Uncertainty of the head (m)</source>
      <translation>Incertidumbre de la altura (m)</translation>
    </message>
    <message>
      <source>Uncertainty of the size (L/s)</source>
      <translation>Incertidumbre del caudal (L/s)</translation>
    </message>
    <message>
      <source>Unconnected nodes: {names}. Join each to a pipe, or remove it.</source>
      <translation>Nudos sin conectar: {names}. Una cada uno a una tubería, o elimínelo.</translation>
    </message>
    <message>
      <source>Undid change {number}.</source>
      <translation>Se deshizo el cambio {number}.</translation>
    </message>
    <message>
      <source>Undo all</source>
      <translation>Deshacer todo</translation>
    </message>
    <message>
      <source>Undo change {number}</source>
      <translation>Deshacer el cambio {number}</translation>
    </message>
    <message>
      <source>Unit</source>
      <translation>Unidad</translation>
    </message>
    <message>
      <source>Unit of settings</source>
      <translation>Unidad de consignas</translation>
    </message>
    <message>
      <source>Unknown code for no reading '{shown}'. Give numbers, such as -1.</source>
      <translation>Código de falta de lectura desconocido «{shown}». Indique números, como -1.</translation>
    </message>
    <message>
      <source>Unknown encoding '{encoding}'. Give a name such as cp1250.</source>
      <translation>Codificación desconocida «{encoding}». Indique un nombre como cp1250.</translation>
    </message>
    <message>
      <source>Unknown header row '{header_row}'. Give its number, counted from 1.</source>
      <translation>Fila de encabezado desconocida «{header_row}». Indique su número, contado desde 1.</translation>
    </message>
    <message>
      <source>Unknown kind of readings '{kind}'. Choose one of {choices}.</source>
      <translation>Tipo de lecturas desconocido «{kind}». Elija entre {choices}.</translation>
    </message>
    <message>
      <source>Unknown role '{role}' for the column {column}. Choose {choices}, or a unit such as bar.</source>
      <translation>Función desconocida «{role}» para la columna {column}. Elija {choices}, o una unidad como bar.</translation>
    </message>
    <message>
      <source>Unknown unit '{unit}'. Give one such as m, bar, psi, L/s or m3/h.</source>
      <translation>Unidad desconocida «{unit}». Indique una como m, bar, psi, L/s o m3/h.</translation>
    </message>
    <message>
      <source>Unknown {name} {value}. Choose one of {choices}.</source>
      <translation>Valor desconocido para {name}: {value}. Elija uno de estos valores: {choices}.</translation>
    </message>
    <message>
      <source>Unknown {what} '{name}'. Give a name such as Europe/Rome, or an offset: +01:00.</source>
      <translation>Valor desconocido para {what}: «{name}». Indique un nombre como Europe/Madrid, o un desfase: +01:00.</translation>
    </message>
    <message>
      <source>Unknown {what} '{value}'. Choose {listed}.</source>
      <translation>Valor desconocido para {what}: «{value}». Elija {listed}.</translation>
    </message>
    <message>
      <source>Upgrade or remove them in {folders}, then restart QGIS.</source>
      <translation>Actualícelos o elimínelos en {folders} y reinicie QGIS.</translation>
    </message>
    <message>
      <source>Use selection</source>
      <translation>Usar selección</translation>
    </message>
    <message>
      <source>Use the QGIS of a newer system, such as Debian 12 or Ubuntu 24.04.</source>
      <translation>Use el QGIS de un sistema más reciente, como Debian 12 o Ubuntu 24.04.</translation>
    </message>
    <message>
      <source>Use the first and last day</source>
      <translation>Usar el primer y el último día</translation>
    </message>
    <message>
      <source>Use the last week</source>
      <translation>Usar la última semana</translation>
    </message>
    <message>
      <source>Usual L/s</source>
      <translation>Habitual L/s</translation>
    </message>
    <message>
      <source>Usual night flow (L/s)</source>
      <translation>Caudal nocturno habitual (L/s)</translation>
    </message>
    <message>
      <source>Value</source>
      <translation>Valor</translation>
    </message>
    <message>
      <source>Value (m)</source>
      <translation>Valor (m)</translation>
    </message>
    <message>
      <source>Valve {link} acts as if set {size:shift} than in the model: check it, and the gauges behind it.</source>
      <translation>La válvula {link} actúa como si su consigna estuviera {size:shift} de la del modelo: revísela, así como los manómetros aguas abajo.</translation>
    </message>
    <message>
      <source>Valves</source>
      <translation>Válvulas</translation>
    </message>
    <message>
      <source>Valves of {layer} that isolate no main, such as air valves and washouts, were left out: {names}.</source>
      <translation>Se han excluido las válvulas de {layer} que no aíslan ninguna tubería, como ventosas y desagües: {names}.</translation>
    </message>
    <message>
      <source>Valves that lie as near another pipe, so that a list of those to shut may be wrong: {names}. {remedy}</source>
      <translation>Válvulas igual de cerca de otra tubería, por lo que la lista de las que cerrar puede ser errónea: {names}. {remedy}</translation>
    </message>
    <message>
      <source>Valves to shut</source>
      <translation>Válvulas que cerrar</translation>
    </message>
    <message>
      <source>Velocity (m/s)</source>
      <translation>Velocidad (m/s)</translation>
    </message>
    <message>
      <source>Volumes were read as those of each {minutes:g} minutes, and not as totals</source>
      <translation>Los volúmenes se han leído como los de cada {minutes:g} minutos, y no como acumulados</translation>
    </message>
    <message>
      <source>Warnings</source>
      <translation>Avisos</translation>
    </message>
    <message>
      <source>Watch districts</source>
      <translation>Vigilar sectores</translation>
    </message>
    <message>
      <source>Water lost (m³)</source>
      <translation>Agua perdida (m³)</translation>
    </message>
    <message>
      <source>What a leak search made of it, told only when it ran. It used your model as given.</source>
      <translation>Lo que concluyó una búsqueda de fugas que solo sabía cuándo se hizo. Usó su modelo tal como se dio.</translation>
    </message>
    <message>
      <source>What a logger writes in its place, such as -1.</source>
      <translation>Lo que un registrador escribe en su lugar, como -1.</translation>
    </message>
    <message>
      <source>What a run still needs</source>
      <translation>Lo que aún falta para calcular</translation>
    </message>
    <message>
      <source>What customers drew.</source>
      <translation>El consumo de los abonados.</translation>
    </message>
    <message>
      <source>What each customer is listed by.</source>
      <translation>Con qué se identifica a cada abonado.</translation>
    </message>
    <message>
      <source>What each is named by.</source>
      <translation>Con qué se nombra cada uno.</translation>
    </message>
    <message>
      <source>What each valve is named by.</source>
      <translation>Con qué se nombra cada válvula.</translation>
    </message>
    <message>
      <source>What is now known of it.</source>
      <translation>Lo que ahora se sabe de ella.</translation>
    </message>
    <message>
      <source>What it is.</source>
      <translation>Qué es.</translation>
    </message>
    <message>
      <source>What the map's colours show.</source>
      <translation>Qué muestran los colores del mapa.</translation>
    </message>
    <message>
      <source>What the roughness is for: Hazen-Williams, Darcy-Weisbach or Chezy-Manning.</source>
      <translation>A qué fórmula corresponde la rugosidad: Hazen-Williams, Darcy-Weisbach o Chezy-Manning.</translation>
    </message>
    <message>
      <source>What the sensors can see</source>
      <translation>Lo que ven los sensores</translation>
    </message>
    <message>
      <source>What the values mean ({count})</source>
      <translation>Qué significan los valores ({count})</translation>
    </message>
    <message>
      <source>What to mark.</source>
      <translation>Qué marcar.</translation>
    </message>
    <message>
      <source>What to plot.</source>
      <translation>Qué representar.</translation>
    </message>
    <message>
      <source>What values mean</source>
      <translation>Significado de los valores</translation>
    </message>
    <message>
      <source>When it began.</source>
      <translation>Cuándo empezó.</translation>
    </message>
    <message>
      <source>When it got this status. Double-click to change.</source>
      <translation>Cuándo pasó a este estado. Doble clic para cambiarlo.</translation>
    </message>
    <message>
      <source>When it is first known to have run. Double-click to change.</source>
      <translation>Desde cuándo se sabe que está activa. Doble clic para cambiarlo.</translation>
    </message>
    <message>
      <source>Where a file's columns are misread. Give a header, or #3 for the third column, and time, tag, value, unit, quality or ignore, or the unit of its values: Code=tag or Wert=bar.</source>
      <translation>Si las columnas de un archivo se leen mal. Indique un encabezado, o #3 para la tercera columna, y time, tag, value, unit, quality o ignore, o la unidad de sus valores: Código=tag o Valor=bar.</translation>
    </message>
    <message>
      <source>Where a pipe was named, it was typically {median:m} off, and at most {most:m}.</source>
      <translation>Cuando se señaló una tubería, el error típico fue de {median:m}, y el mayor de {most:m}.</translation>
    </message>
    <message>
      <source>Where a status, a type or a material is misread, such as pipes.STATE:3=abandoned.</source>
      <translation>Si un estado, un tipo o un material se lee mal, como pipes.STATE:3=abandoned.</translation>
    </message>
    <message>
      <source>Where it was found, or else the pipe that was named.</source>
      <translation>Dónde se encontró o, si no, la tubería señalada.</translation>
    </message>
    <message>
      <source>Where other causes may be</source>
      <translation>Dónde pueden estar otras causas</translation>
    </message>
    <message>
      <source>Where sensors stand</source>
      <translation>Ubicación de los sensores</translation>
    </message>
    <message>
      <source>Where sensors were snapped</source>
      <translation>Dónde se ajustaron los sensores</translation>
    </message>
    <message>
      <source>Where the leak is</source>
      <translation>Dónde está la fuga</translation>
    </message>
    <message>
      <source>Where the readings come from.</source>
      <translation>De dónde vienen las lecturas.</translation>
    </message>
    <message>
      <source>Where to put more loggers</source>
      <translation>Dónde poner más registradores</translation>
    </message>
    <message>
      <source>Whether 03/04/2024 is in April or in March.</source>
      <translation>Si 03/04/2024 cae en abril o en marzo.</translation>
    </message>
    <message>
      <source>Whether 1,250 is a little over one or over a thousand.</source>
      <translation>Si 1,250 es algo más de uno o más de mil.</translation>
    </message>
    <message>
      <source>Whose errors the map shows.</source>
      <translation>De qué modelo son los errores del mapa.</translation>
    </message>
    <message>
      <source>Whose search area the pipe is in.</source>
      <translation>A cuya área de búsqueda pertenece la tubería.</translation>
    </message>
    <message>
      <source>With an INP, the IDs are matched with its own.</source>
      <translation>Con un INP, los ID se emparejan con los suyos.</translation>
    </message>
    <message>
      <source>With the From node, this connects the pipes in place of snapping.</source>
      <translation>Con el nudo inicial, conecta las tuberías en lugar del ajuste por cercanía.</translation>
    </message>
    <message>
      <source>With the To node, this connects the pipes in place of snapping.</source>
      <translation>Con el nudo final, conecta las tuberías en lugar del ajuste por cercanía.</translation>
    </message>
    <message>
      <source>With the list of changes, and the tables.</source>
      <translation>Con la lista de cambios y las tablas.</translation>
    </message>
    <message>
      <source>With these sensors, the named pipe should be about {before} m from a leak.</source>
      <translation>Con estos sensores, la tubería señalada debería quedar a unos {before} m de la fuga.</translation>
    </message>
    <message>
      <source>With under two weeks of readings, small and slow leaks are missed.</source>
      <translation>Con menos de dos semanas de lecturas, las fugas pequeñas y lentas pasan inadvertidas.</translation>
    </message>
    <message>
      <source>Without any, it can go to any junction.</source>
      <translation>Si no se indica ninguno, puede ir en cualquier nudo.</translation>
    </message>
    <message>
      <source>Without it, a new one.</source>
      <translation>Si no se indica, una nueva.</translation>
    </message>
    <message>
      <source>Without it, a pipe is as long as its line.</source>
      <translation>Sin ella, una tubería mide lo que su trazado.</translation>
    </message>
    <message>
      <source>Without supply: {length:,.0f} m of main (pipes: {pipes}).</source>
      <translation>Sin suministro: {length:.0f} m de red (tuberías: {pipes}).</translation>
    </message>
    <message>
      <source>Without supply: {length:,.0f} m of main (pipes: {pipes}, customers: {customers}).</source>
      <translation>Sin suministro: {length:.0f} m de red (tuberías: {pipes}, abonados: {customers}).</translation>
    </message>
    <message>
      <source>Without the internet, from a bundle of the packages. This QGIS needs the one for {platform}.</source>
      <translation>Sin internet, desde un lote de los paquetes. Este QGIS necesita el de {platform}.</translation>
    </message>
    <message>
      <source>Without the internet, use Install from file.</source>
      <translation>Sin internet, use Instalar desde archivo.</translation>
    </message>
    <message>
      <source>Without the suspect gauge {sensors}, it is {before:.2f} m off as given and {after:.2f} m calibrated.</source>
      <translation>Sin el manómetro sospechoso {sensors}, su error es de {before:.2f} m tal como se dio y de {after:.2f} m calibrado.</translation>
    </message>
    <message>
      <source>Write an EPANET model. If readings are loaded, it is calibrated to them.</source>
      <translation>Escribe un modelo de EPANET. Si hay lecturas cargadas, se calibra con ellas.</translation>
    </message>
    <message>
      <source>Write calibrated.inp, the list of its changes and these tables to a folder.</source>
      <translation>Escribir en una carpeta calibrated.inp, la lista de sus cambios y estas tablas.</translation>
    </message>
    <message>
      <source>Write each period as START/END, such as 2024-03-04T00:00/2024-03-05T00:00. It includes its start and not its end. Or leave both empty and give an onset.</source>
      <translation>Escriba cada periodo como INICIO/FIN, por ejemplo 2024-03-04T00:00/2024-03-05T00:00. Incluye el inicio y no el fin. O deje ambos vacíos e indique un inicio de fuga.</translation>
    </message>
    <message>
      <source>Write its numbers with no mark between the thousands, and with other than three decimals.</source>
      <translation>Escriba sus números sin separador de miles y con un número de decimales distinto de tres.</translation>
    </message>
    <message>
      <source>Write {setting}=VALUE in the advanced parameter FIELDS.</source>
      <translation>Escriba {setting}=VALOR en el parámetro avanzado FIELDS.</translation>
    </message>
    <message>
      <source>Writing the calibrated model</source>
      <translation>Escribiendo el modelo calibrado</translation>
    </message>
    <message>
      <source>Writing the layers</source>
      <translation>Escribiendo las capas</translation>
    </message>
    <message>
      <source>Writing the readings</source>
      <translation>Escribiendo las lecturas</translation>
    </message>
    <message>
      <source>Writing the results</source>
      <translation>Escribiendo los resultados</translation>
    </message>
    <message>
      <source>Year, month, day</source>
      <translation>Año, mes, día</translation>
    </message>
    <message>
      <source>Your leaks, from suspicion to repair. A run only reads it, for its dry pipes and unrepaired leaks.</source>
      <translation>Sus fugas, desde la sospecha hasta la reparación. Un cálculo solo lo lee, por sus tuberías sin fuga y sus fugas sin reparar.</translation>
    </message>
    <message>
      <source>Your line layer of pipes.</source>
      <translation>Su capa de líneas con las tuberías.</translation>
    </message>
    <message>
      <source>Your other layers</source>
      <translation>Sus otras capas</translation>
    </message>
    <message>
      <source>Your point layer of junctions. Without it, they are made.</source>
      <translation>Su capa de puntos de nudos. Sin ella, se crean.</translation>
    </message>
    <message>
      <source>Zone</source>
      <translation>Zona</translation>
    </message>
    <message>
      <source>Zone {name} (nodes: {nodes}, gauges: {gauges})</source>
      <translation>Zona {name} (nudos: {nodes}, manómetros: {gauges})</translation>
    </message>
    <message>
      <source>Zoom to the search area and the other causes</source>
      <translation>Acercar al área de búsqueda y a las otras causas</translation>
    </message>
    <message>
      <source>[{heading}] on line {line}</source>
      <translation>[{heading}] en la línea {line}</translation>
    </message>
    <message>
      <source>a file is where a folder should be. Choose another place.</source>
      <translation>hay un archivo donde debería haber una carpeta. Elija otra ubicación.</translation>
    </message>
    <message>
      <source>a flow meter's link</source>
      <translation>la línea de un caudalímetro</translation>
    </message>
    <message>
      <source>a gauge's node</source>
      <translation>el nudo de un manómetro</translation>
    </message>
    <message>
      <source>a junction</source>
      <translation>un nudo de caudal</translation>
    </message>
    <message>
      <source>a pattern or a curve</source>
      <translation>un patrón o una curva</translation>
    </message>
    <message>
      <source>a pipe</source>
      <translation>una tubería</translation>
    </message>
    <message>
      <source>a reservoir or a PRV</source>
      <translation>un embalse o una válvula reductora</translation>
    </message>
    <message>
      <source>abandoned</source>
      <translation>abandonada</translation>
    </message>
    <message>
      <source>any place</source>
      <translation>cualquier lugar</translation>
    </message>
    <message>
      <source>are empty</source>
      <translation>están vacías</translation>
    </message>
    <message>
      <source>asbestos cement</source>
      <translation>fibrocemento</translation>
    </message>
    <message>
      <source>bad</source>
      <translation>erróneo</translation>
    </message>
    <message>
      <source>baseline</source>
      <translation>referencia</translation>
    </message>
    <message>
      <source>below {high} {unit}</source>
      <translation>menos de {high} {unit}</translation>
    </message>
    <message>
      <source>bytes</source>
      <translation>bytes</translation>
    </message>
    <message>
      <source>bytes unpacked</source>
      <translation>bytes sin comprimir</translation>
    </message>
    <message>
      <source>cast iron</source>
      <translation>fundición gris</translation>
    </message>
    <message>
      <source>cells</source>
      <translation>celdas</translation>
    </message>
    <message>
      <source>cells that are empty or hold text</source>
      <translation>celdas vacías o con texto</translation>
    </message>
    <message>
      <source>change</source>
      <translation>modificar</translation>
    </message>
    <message>
      <source>check valve</source>
      <translation>válvula de retención</translation>
    </message>
    <message>
      <source>checked and dry</source>
      <translation>revisada, sin fuga</translation>
    </message>
    <message>
      <source>clock</source>
      <translation>el reloj</translation>
    </message>
    <message>
      <source>clock wrong</source>
      <translation>reloj desajustado</translation>
    </message>
    <message>
      <source>closed</source>
      <translation>cerrada</translation>
    </message>
    <message>
      <source>closed pipe</source>
      <translation>tubería cerrada</translation>
    </message>
    <message>
      <source>columns</source>
      <translation>columnas</translation>
    </message>
    <message>
      <source>columns that were not used: {names}.</source>
      <translation>columnas sin usar: {names}.</translation>
    </message>
    <message>
      <source>concrete</source>
      <translation>hormigón</translation>
    </message>
    <message>
      <source>confirmed</source>
      <translation>confirmada</translation>
    </message>
    <message>
      <source>control valve</source>
      <translation>válvula de control</translation>
    </message>
    <message>
      <source>copper</source>
      <translation>cobre</translation>
    </message>
    <message>
      <source>crossing with no joint</source>
      <translation>cruce sin unión</translation>
    </message>
    <message>
      <source>customer without supply</source>
      <translation>abonado sin suministro</translation>
    </message>
    <message>
      <source>date order</source>
      <translation>el orden de las fechas</translation>
    </message>
    <message>
      <source>day first (dmy)</source>
      <translation>el día primero (dmy)</translation>
    </message>
    <message>
      <source>decimal</source>
      <translation>el signo decimal</translation>
    </message>
    <message>
      <source>demand</source>
      <translation>demanda</translation>
    </message>
    <message>
      <source>diameter</source>
      <translation>diámetro</translation>
    </message>
    <message>
      <source>direction in doubt</source>
      <translation>sentido dudoso</translation>
    </message>
    <message>
      <source>district</source>
      <translation>sector</translation>
    </message>
    <message>
      <source>districts.csv, onsets.csv, repairs.csv and night_flows.csv.</source>
      <translation>districts.csv, onsets.csv, repairs.csv y night_flows.csv.</translation>
    </message>
    <message>
      <source>drawn twice</source>
      <translation>dibujada dos veces</translation>
    </message>
    <message>
      <source>dry</source>
      <translation>sin fuga</translation>
    </message>
    <message>
      <source>ductile iron</source>
      <translation>fundición dúctil</translation>
    </message>
    <message>
      <source>each sensor's column in the readings</source>
      <translation>la columna de cada sensor en las lecturas</translation>
    </message>
    <message>
      <source>ends that nearly meet</source>
      <translation>extremos que casi se tocan</translation>
    </message>
    <message>
      <source>event</source>
      <translation>evento</translation>
    </message>
    <message>
      <source>far or doubtful</source>
      <translation>lejano o dudoso</translation>
    </message>
    <message>
      <source>flow</source>
      <translation>caudal</translation>
    </message>
    <message>
      <source>flow meter</source>
      <translation>caudalímetro</translation>
    </message>
    <message>
      <source>galvanised iron</source>
      <translation>hierro galvanizado</translation>
    </message>
    <message>
      <source>gauge or flow meter</source>
      <translation>el manómetro o caudalímetro</translation>
    </message>
    <message>
      <source>good</source>
      <translation>válido</translation>
    </message>
    <message>
      <source>head</source>
      <translation>altura</translation>
    </message>
    <message>
      <source>head gauge</source>
      <translation>sensor de altura</translation>
    </message>
    <message>
      <source>heads.csv, nodes.csv, links.csv, candidates.csv and summary.json.</source>
      <translation>heads.csv, nodes.csv, links.csv, candidates.csv y summary.json.</translation>
    </message>
    <message>
      <source>high</source>
      <translation>alto</translation>
    </message>
    <message>
      <source>hydrant or washout stub</source>
      <translation>ramal de hidrante o desagüe</translation>
    </message>
    <message>
      <source>in the area</source>
      <translation>en el área</translation>
    </message>
    <message>
      <source>in use</source>
      <translation>en servicio</translation>
    </message>
    <message>
      <source>inches</source>
      <translation>pulgadas</translation>
    </message>
    <message>
      <source>island</source>
      <translation>isla</translation>
    </message>
    <message>
      <source>isolates no main</source>
      <translation>no aísla ninguna tubería</translation>
    </message>
    <message>
      <source>isolating valve</source>
      <translation>válvula de corte</translation>
    </message>
    <message>
      <source>it has edits, or joined or virtual fields, that are not in its file.</source>
      <translation>tiene cambios, o campos unidos o virtuales, que no están en su archivo.</translation>
    </message>
    <message>
      <source>it has no file of its own.</source>
      <translation>no tiene un archivo propio.</translation>
    </message>
    <message>
      <source>it shows only a part of its file.</source>
      <translation>muestra solo una parte de su archivo.</translation>
    </message>
    <message>
      <source>its CRS is not the one in its file.</source>
      <translation>su SRC no es el de su archivo.</translation>
    </message>
    <message>
      <source>its file is of another format.</source>
      <translation>su archivo es de otro formato.</translation>
    </message>
    <message>
      <source>its heads are not finite</source>
      <translation>sus alturas no son finitas</translation>
    </message>
    <message>
      <source>its places cannot be told from its file alone.</source>
      <translation>su archivo no basta para saber dónde están sus puntos.</translation>
    </message>
    <message>
      <source>its time steps are too short</source>
      <translation>sus intervalos de cálculo son demasiado cortos</translation>
    </message>
    <message>
      <source>junction</source>
      <translation>nudo de caudal</translation>
    </message>
    <message>
      <source>leak</source>
      <translation>fuga</translation>
    </message>
    <message>
      <source>length</source>
      <translation>longitud</translation>
    </message>
    <message>
      <source>level</source>
      <translation>nivel</translation>
    </message>
    <message>
      <source>link</source>
      <translation>línea</translation>
    </message>
    <message>
      <source>link {name}</source>
      <translation>línea {name}</translation>
    </message>
    <message>
      <source>links</source>
      <translation>líneas</translation>
    </message>
    <message>
      <source>local, as written</source>
      <translation>local, tal como está escrito</translation>
    </message>
    <message>
      <source>logger disconnected</source>
      <translation>registrador desconectado</translation>
    </message>
    <message>
      <source>looks faulty, kept</source>
      <translation>parece averiado, mantenido</translation>
    </message>
    <message>
      <source>looks faulty, left out</source>
      <translation>parece averiado, excluido</translation>
    </message>
    <message>
      <source>loss that ended</source>
      <translation>pérdida que cesó</translation>
    </message>
    <message>
      <source>low</source>
      <translation>bajo</translation>
    </message>
    <message>
      <source>main</source>
      <translation>tubería principal</translation>
    </message>
    <message>
      <source>map units</source>
      <translation>unidades del mapa</translation>
    </message>
    <message>
      <source>meter</source>
      <translation>caudalímetro</translation>
    </message>
    <message>
      <source>meter reversed</source>
      <translation>caudalímetro invertido</translation>
    </message>
    <message>
      <source>metres</source>
      <translation>metros</translation>
    </message>
    <message>
      <source>model</source>
      <translation>el modelo</translation>
    </message>
    <message>
      <source>month first (mdy)</source>
      <translation>el mes primero (mdy)</translation>
    </message>
    <message>
      <source>near</source>
      <translation>cercano</translation>
    </message>
    <message>
      <source>next logger</source>
      <translation>próximo registrador</translation>
    </message>
    <message>
      <source>no leak</source>
      <translation>sin fuga</translation>
    </message>
    <message>
      <source>no leak would show</source>
      <translation>no se notaría ninguna fuga</translation>
    </message>
    <message>
      <source>no readings</source>
      <translation>sin lecturas</translation>
    </message>
    <message>
      <source>node</source>
      <translation>nudo</translation>
    </message>
    <message>
      <source>node or link</source>
      <translation>nudo o línea</translation>
    </message>
    <message>
      <source>node {name}</source>
      <translation>nudo {name}</translation>
    </message>
    <message>
      <source>nodes</source>
      <translation>nudos</translation>
    </message>
    <message>
      <source>none: this is a survey</source>
      <translation>ninguna: es un diagnóstico</translation>
    </message>
    <message>
      <source>not noticed</source>
      <translation>no detectada</translation>
    </message>
    <message>
      <source>not observable</source>
      <translation>no observable</translation>
    </message>
    <message>
      <source>not tried</source>
      <translation>sin intentar</translation>
    </message>
    <message>
      <source>not understood</source>
      <translation>no se entiende</translation>
    </message>
    <message>
      <source>nothing</source>
      <translation>nada</translation>
    </message>
    <message>
      <source>older leak</source>
      <translation>fuga antigua</translation>
    </message>
    <message>
      <source>open</source>
      <translation>abierta</translation>
    </message>
    <message>
      <source>or more</source>
      <translation>o más</translation>
    </message>
    <message>
      <source>other pipes</source>
      <translation>otras tuberías</translation>
    </message>
    <message>
      <source>outside the area</source>
      <translation>fuera del área</translation>
    </message>
    <message>
      <source>over {size:g} m</source>
      <translation>más de {size:g} m</translation>
    </message>
    <message>
      <source>passing draw</source>
      <translation>consumo puntual</translation>
    </message>
    <message>
      <source>pip does not trust your network's certificate. Ask IT for its file, and name that in the variable PIP_CERT under Settings &gt; Options &gt; System.</source>
      <translation>pip no confía en el certificado de su red. Pida el archivo a Informática e indíquelo en la variable PIP_CERT, en Configuración &gt; Opciones &gt; Sistema.</translation>
    </message>
    <message>
      <source>pip was offered no version of a package that suits this QGIS, as the messages below say. If your network filters downloads, use Install from file.</source>
      <translation>pip no encontró una versión de un paquete válida para este QGIS, como indican los mensajes de abajo. Si su red filtra las descargas, use Instalar desde archivo.</translation>
    </message>
    <message>
      <source>pipe</source>
      <translation>tubería</translation>
    </message>
    <message>
      <source>pipe or valve</source>
      <translation>la tubería o válvula</translation>
    </message>
    <message>
      <source>pipe without supply</source>
      <translation>tubería sin suministro</translation>
    </message>
    <message>
      <source>plastic</source>
      <translation>plástico</translation>
    </message>
    <message>
      <source>pressure</source>
      <translation>presión</translation>
    </message>
    <message>
      <source>pressure gauge</source>
      <translation>manómetro</translation>
    </message>
    <message>
      <source>proposed logger</source>
      <translation>registrador propuesto</translation>
    </message>
    <message>
      <source>pump</source>
      <translation>bomba</translation>
    </message>
    <message>
      <source>pump or valve</source>
      <translation>bomba o válvula</translation>
    </message>
    <message>
      <source>read</source>
      <translation>leer</translation>
    </message>
    <message>
      <source>readings</source>
      <translation>las lecturas</translation>
    </message>
    <message>
      <source>readings marked as bad</source>
      <translation>lecturas marcadas como erróneas</translation>
    </message>
    <message>
      <source>readings that are a logger's code for none</source>
      <translation>códigos de falta de lectura del registrador</translation>
    </message>
    <message>
      <source>repaired</source>
      <translation>reparada</translation>
    </message>
    <message>
      <source>reservoir</source>
      <translation>embalse</translation>
    </message>
    <message>
      <source>row {row}</source>
      <translation>fila {row}</translation>
    </message>
    <message>
      <source>row {row} ('{cell}')</source>
      <translation>fila {row} («{cell}»)</translation>
    </message>
    <message>
      <source>row {row}: cannot read the time '{time}'</source>
      <translation>fila {row}: no se puede leer la hora «{time}»</translation>
    </message>
    <message>
      <source>rows</source>
      <translation>filas</translation>
    </message>
    <message>
      <source>rows of text</source>
      <translation>filas de texto</translation>
    </message>
    <message>
      <source>rows without a readable time</source>
      <translation>filas sin hora legible</translation>
    </message>
    <message>
      <source>rows without a tag</source>
      <translation>filas sin etiqueta</translation>
    </message>
    <message>
      <source>run from {first} to {last}</source>
      <translation>van de {first} a {last}</translation>
    </message>
    <message>
      <source>search area</source>
      <translation>área de búsqueda</translation>
    </message>
    <message>
      <source>searched and dry</source>
      <translation>revisada, sin fuga</translation>
    </message>
    <message>
      <source>sensor drifts</source>
      <translation>sensor con deriva</translation>
    </message>
    <message>
      <source>sensor misplaced</source>
      <translation>sensor mal ubicado</translation>
    </message>
    <message>
      <source>sensor shifted</source>
      <translation>sensor desviado</translation>
    </message>
    <message>
      <source>sensor spikes</source>
      <translation>sensor con picos</translation>
    </message>
    <message>
      <source>sensor stuck</source>
      <translation>sensor bloqueado</translation>
    </message>
    <message>
      <source>sensors.csv, a sensors table with the new loggers, and more.</source>
      <translation>sensors.csv, una tabla de sensores con los registradores nuevos, y más.</translation>
    </message>
    <message>
      <source>service line</source>
      <translation>acometida</translation>
    </message>
    <message>
      <source>source</source>
      <translation>fuente</translation>
    </message>
    <message>
      <source>source changed</source>
      <translation>cambio en una fuente</translation>
    </message>
    <message>
      <source>source on a timetable</source>
      <translation>fuente con horario</translation>
    </message>
    <message>
      <source>source, pump or valve</source>
      <translation>la fuente, bomba o válvula</translation>
    </message>
    <message>
      <source>standing water</source>
      <translation>agua parada</translation>
    </message>
    <message>
      <source>status</source>
      <translation>estado</translation>
    </message>
    <message>
      <source>steel</source>
      <translation>acero</translation>
    </message>
    <message>
      <source>suspected</source>
      <translation>sospecha</translation>
    </message>
    <message>
      <source>tank</source>
      <translation>depósito</translation>
    </message>
    <message>
      <source>tank level</source>
      <translation>nivel de depósito</translation>
    </message>
    <message>
      <source>the Z values of {layer}</source>
      <translation>los valores Z de {layer}</translation>
    </message>
    <message>
      <source>the disk is full. Free some space, or choose another place.</source>
      <translation>el disco está lleno. Libere espacio, o elija otra ubicación.</translation>
    </message>
    <message>
      <source>the districts' names</source>
      <translation>los nombres de los sectores</translation>
    </message>
    <message>
      <source>the folder is read-only, or you may not write in it. Choose another place.</source>
      <translation>la carpeta es de solo lectura, o no tiene permiso para escribir en ella. Elija otra ubicación.</translation>
    </message>
    <message>
      <source>the hydrant tests</source>
      <translation>las pruebas de hidrante</translation>
    </message>
    <message>
      <source>the known leaks</source>
      <translation>las fugas conocidas</translation>
    </message>
    <message>
      <source>the network</source>
      <translation>la red</translation>
    </message>
    <message>
      <source>the path is too long. Choose a shorter name, or a folder nearer the top of the drive.</source>
      <translation>la ruta es demasiado larga. Elija un nombre más corto, o una carpeta más cercana a la raíz de la unidad.</translation>
    </message>
    <message>
      <source>the periods</source>
      <translation>los periodos</translation>
    </message>
    <message>
      <source>the readings</source>
      <translation>las lecturas</translation>
    </message>
    <message>
      <source>the sensors</source>
      <translation>los sensores</translation>
    </message>
    <message>
      <source>the settings</source>
      <translation>los ajustes</translation>
    </message>
    <message>
      <source>the valves on pipe {link}</source>
      <translation>las válvulas de la tubería {link}</translation>
    </message>
    <message>
      <source>the valves' IDs</source>
      <translation>los ID de las válvulas</translation>
    </message>
    <message>
      <source>time zone</source>
      <translation>la zona horaria</translation>
    </message>
    <message>
      <source>to</source>
      <translation>a</translation>
    </message>
    <message>
      <source>to check</source>
      <translation>revisar</translation>
    </message>
    <message>
      <source>type</source>
      <translation>tipo</translation>
    </message>
    <message>
      <source>valve to shut</source>
      <translation>válvula que cerrar</translation>
    </message>
    <message>
      <source>valve turned</source>
      <translation>válvula maniobrada</translation>
    </message>
    <message>
      <source>valve unlike the model</source>
      <translation>válvula distinta del modelo</translation>
    </message>
    <message>
      <source>valve {valve}</source>
      <translation>la válvula {valve}</translation>
    </message>
    <message>
      <source>water,leak,network,pipe,pressure,epanet</source>
      <translation>agua,fuga,red,tubería,presión,epanet</translation>
    </message>
    <message>
      <source>within {size:g} m</source>
      <translation>hasta {size:g} m</translation>
    </message>
    <message>
      <source>year first (ymd)</source>
      <translation>el año primero (ymd)</translation>
    </message>
    <message>
      <source>you may not replace it. Choose another place.</source>
      <translation>no tiene permiso para sustituirlo. Elija otra ubicación.</translation>
    </message>
    <message>
      <source>{amount} higher</source>
      <translation>{amount} por encima</translation>
    </message>
    <message>
      <source>{amount} lower</source>
      <translation>{amount} por debajo</translation>
    </message>
    <message>
      <source>{cause}, at {places}</source>
      <translation>{cause}, en {places}</translation>
    </message>
    <message>
      <source>{cause}. Choose another place.</source>
      <translation>{cause}. Elija otra ubicación.</translation>
    </message>
    <message>
      <source>{cause}. Close it if QGIS or another program has it open, or choose another place.</source>
      <translation>{cause}. Ciérrelo si está abierto en QGIS o en otro programa, o elija otra ubicación.</translation>
    </message>
    <message>
      <source>{count:,}</source>
      <translation>{count}</translation>
    </message>
    <message>
      <source>{count:,} junctions</source>
      <translation>{count} nudos de caudal</translation>
    </message>
    <message>
      <source>{count:,} pipes</source>
      <translation>{count} tuberías</translation>
    </message>
    <message>
      <source>{count:,} pressure zones</source>
      <translation>{count} zonas de presión</translation>
    </message>
    <message>
      <source>{count:,} pumps</source>
      <translation>{count} bombas</translation>
    </message>
    <message>
      <source>{count:,} reservoirs</source>
      <translation>{count} embalses</translation>
    </message>
    <message>
      <source>{count:,} tanks</source>
      <translation>{count} depósitos</translation>
    </message>
    <message>
      <source>{count:,} valves</source>
      <translation>{count} válvulas</translation>
    </message>
    <message>
      <source>{counted}; {km:,.1f} km of pipe in {zones}.</source>
      <translation>{counted}; {km:.1f} km de tubería en {zones}.</translation>
    </message>
    <message>
      <source>{count} rows, {first} to {last}</source>
      <translation>{count} filas, de {first} a {last}</translation>
    </message>
    <message>
      <source>{count} sensors at {times:,} times are too many readings: the limit is {most:,}. {remedy}</source>
      <translation>{count} sensores en {times} instantes son demasiadas lecturas: el límite es {most}. {remedy}</translation>
    </message>
    <message>
      <source>{count} times in the {period:period} have no pressure reading and were left out.</source>
      <translation>Se han excluido {count} instantes sin lectura de presión ({period:period}).</translation>
    </message>
    <message>
      <source>{error}. Check the free space there, or choose another place.</source>
      <translation>{error}. Compruebe el espacio libre, o elija otra ubicación.</translation>
    </message>
    <message>
      <source>{file} has decimal commas, which were read as decimal points.</source>
      <translation>{file} tiene comas decimales, que se han leído como puntos decimales.</translation>
    </message>
    <message>
      <source>{file} has no Units line in [OPTIONS], so it is read in GPM, feet and inches, as EPANET reads it.</source>
      <translation>{file} no tiene línea Units en [OPTIONS], y se lee en GPM, pies y pulgadas, como hace EPANET.</translation>
    </message>
    <message>
      <source>{file} has no column called direction. Add one that says in or out for each meter.</source>
      <translation>{file} no tiene una columna llamada direction. Añada una que diga in u out para cada caudalímetro.</translation>
    </message>
    <message>
      <source>{file} has no row with a readable time. Write times such as 2024-03-04 13:05.</source>
      <translation>{file} no tiene ninguna fila con hora legible. Escriba las horas como 2024-03-04 13:05.</translation>
    </message>
    <message>
      <source>{file} has the layers {names}. Name one, as in '{name}|{layer}'.</source>
      <translation>{file} tiene las capas {names}. Indique una, como en «{name}|{layer}».</translation>
    </message>
    <message>
      <source>{file} is a sensors table of version {version}, and this Leak Locator reads version {own}. Update Leak Locator to a newer version.</source>
      <translation>{file} es una tabla de sensores de la versión {version}, y este Leak Locator lee la versión {own}. Actualice Leak Locator.</translation>
    </message>
    <message>
      <source>{file} lists no meter. Give a row for each, with its district and direction.</source>
      <translation>{file} no contiene ningún caudalímetro. Ponga una fila para cada uno, con su sector y su sentido.</translation>
    </message>
    <message>
      <source>{file} says {stated}, but the sensors table's {unit} was used for</source>
      <translation>{file} dice {stated}, pero se ha usado {unit}, de la tabla de sensores, para</translation>
    </message>
    <message>
      <source>{file}, column {column}: '{cell}' may be {whole} or {part} and a fraction. Set the decimal mark.</source>
      <translation>{file}, columna {column}: «{cell}» puede ser {whole}, o {part} con decimales. Indique el signo decimal.</translation>
    </message>
    <message>
      <source>{file}, column {column}: the volumes never change, so they may be a meter at rest or each interval's steady use. In the sensors table, give a volume such as m3 for the first, or a rate such as m3/h for the second.</source>
      <translation>{file}, columna {column}: los volúmenes no cambian, y pueden ser un contador parado o un consumo constante en cada intervalo. En la tabla de sensores, indique un volumen como m3 en el primer caso, o un caudal como m3/h en el segundo.</translation>
    </message>
    <message>
      <source>{file}, column {name}</source>
      <translation>{file}, columna {name}</translation>
    </message>
    <message>
      <source>{file}, line {line}</source>
      <translation>{file}, línea {line}</translation>
    </message>
    <message>
      <source>{file}, line {line}: the specific gravity is {word}. For water, write 1.</source>
      <translation>{file}, línea {line}: el peso específico relativo es {word}. Para agua, escriba 1.</translation>
    </message>
    <message>
      <source>{file}, line {line}: with these flow units, EPANET 2.2 ignores Pressure {word}, so pressures are read in {usual}. If they are in {named}, save the file from EPANET 2.3.</source>
      <translation>{file}, línea {line}: con estas unidades de caudal, EPANET 2.2 ignora Pressure {word}, y las presiones se leen en {usual}. Si están en {named}, guarde el archivo desde EPANET 2.3.</translation>
    </message>
    <message>
      <source>{file}, line {line}: words follow the time, so EPANET takes it as 0. Remove them.</source>
      <translation>{file}, línea {line}: hay palabras tras la hora, y EPANET la toma como 0. Quítelas.</translation>
    </message>
    <message>
      <source>{file}, line {line}: {option} is {word}. Write YES or NO.</source>
      <translation>{file}, línea {line}: {option} vale {word}. Escriba YES o NO.</translation>
    </message>
    <message>
      <source>{file}, line {line}: {word} is not a flow unit. Use one of {known}.</source>
      <translation>{file}, línea {line}: {word} no es una unidad de caudal. Use uno de estos valores: {known}.</translation>
    </message>
    <message>
      <source>{file}, line {line}: {word} is not a pressure unit. Use one of {known}.</source>
      <translation>{file}, línea {line}: {word} no es una unidad de presión. Use uno de estos valores: {known}.</translation>
    </message>
    <message>
      <source>{file}, row {row} has more numbers than the header has names. Name every column.</source>
      <translation>{file}, fila {row} tiene más números que nombres el encabezado. Dé nombre a todas las columnas.</translation>
    </message>
    <message>
      <source>{file}, {problem}. Write times such as 2024-03-04 13:05 ({count} rows have none).</source>
      <translation>{file}, {problem}. Escriba las horas como 2024-03-04 13:05 ({count} filas no tienen).</translation>
    </message>
    <message>
      <source>{file}: columns that are tied to no sensor were left out: {left}.</source>
      <translation>{file}: se han excluido las columnas no asociadas a ningún sensor: {left}.</translation>
    </message>
    <message>
      <source>{file}: if {names} is an absolute pressure, it is about 10 m too high. {remedy}</source>
      <translation>{file}: si {names} es una presión absoluta, tiene unos 10 m de más. {remedy}</translation>
    </message>
    <message>
      <source>{file}: read by another name that the file gives: {names}.</source>
      <translation>{file}: leídos por otro nombre que da el archivo: {names}.</translation>
    </message>
    <message>
      <source>{file}: skipped the coordinates on lines {names}, which are not two numbers.</source>
      <translation>{file}: se han omitido las coordenadas de las líneas {names}, que no son dos números.</translation>
    </message>
    <message>
      <source>{file}: skipped the lines of [{section}] for a {what} that the model does not have: {names}. If it was not deleted on purpose, a part of the model is missing.</source>
      <translation>{file}: se han omitido las líneas de [{section}] de un elemento ({what}) que el modelo no tiene: {names}. Si no se borró a propósito, falta una parte del modelo.</translation>
    </message>
    <message>
      <source>{file}: the column {column} may be the {kind} or the {other} sensor of that tag. Put its unit in its header, as in '{column} [m]', or give each its own tag.</source>
      <translation>{file}: la columna {column} puede ser el sensor de {kind} o el de {other} con esa etiqueta. Ponga su unidad en el encabezado, como en «{column} [m]», o dé a cada uno su etiqueta.</translation>
    </message>
    <message>
      <source>{file}: the line '{line}' was not taken for the readings' unit. If it is theirs, set the file's unit.</source>
      <translation>{file}: la línea «{line}» no se ha tomado como unidad de las lecturas. Si lo es, indique la unidad del archivo.</translation>
    </message>
    <message>
      <source>{file}: the network has no {what} called {names}. Name each column after its {what}, or tie it to one in a sensors table. A file of one logger may be named after it.</source>
      <translation>{file}: en la red no hay {what} con el nombre {names}. Dé a cada columna el nombre de su {what}, o asóciela en una tabla de sensores. El archivo de un solo registrador puede llevar su nombre.</translation>
    </message>
    <message>
      <source>{file}: the pumps {names} are given the POWER that is written, in kW. EPANET 2.3.5 gives them 1.34 times as much. If the model was calibrated there, multiply their POWER by 1.34.</source>
      <translation>{file}: a las bombas {names} se les da la potencia POWER escrita, en kW. EPANET 2.3.5 les da 1.34 veces esa potencia. Si el modelo se calibró allí, multiplique su POWER por 1.34.</translation>
    </message>
    <message>
      <source>{file}: the time zone '{zone}' is not known.</source>
      <translation>{file}: no se conoce la zona horaria «{zone}».</translation>
    </message>
    <message>
      <source>{file}: the times were taken as local, despite '{line}'. If they are not, set the file's clock.</source>
      <translation>{file}: las horas se han tomado como locales, pese a «{line}». Si no es así, indique el reloj del archivo.</translation>
    </message>
    <message>
      <source>{key} cannot mean '{meaning}'. Choose among {choices}.</source>
      <translation>{key} no puede significar «{meaning}». Elija entre {choices}.</translation>
    </message>
    <message>
      <source>{kind} at {element}, from the column {tag}</source>
      <translation>{kind} en {element}, de la columna {tag}</translation>
    </message>
    <message>
      <source>{kind} in {zone} on {time}: {size}</source>
      <translation>{kind} en {zone} el {time}: {size}</translation>
    </message>
    <message>
      <source>{label}: there is no {names}. Check the spelling.</source>
      <translation>{label}: no existe {names}. Revise cómo está escrito.</translation>
    </message>
    <message>
      <source>{label}: this is for layers without a model. Empty it: the INP file has its own.</source>
      <translation>{label}: esto es para capas sin modelo. Vacíelo: el archivo INP ya tiene los suyos.</translation>
    </message>
    <message>
      <source>{layer} does not have the INP's IDs, so {count:,} pipes were matched by position. The map is the INP's.</source>
      <translation>{layer} no tiene los ID del INP, así que {count} tuberías se han asociado por posición. El mapa es el del INP.</translation>
    </message>
    <message>
      <source>{layer} has no column {names}. Hydrant tests need a place, and the columns start, end and flow.</source>
      <translation>{layer} no tiene la columna {names}. Las pruebas de hidrante necesitan un lugar y las columnas inicio (start), fin (end) y caudal (flow).</translation>
    </message>
    <message>
      <source>{layer} has no isolating valve in service. Check its type and status fields.</source>
      <translation>{layer} no tiene ninguna válvula de corte en servicio. Revise sus campos de tipo y estado.</translation>
    </message>
    <message>
      <source>{layer} has no points, and no columns x and y, or longitude and latitude, among {fields}. {remedy}</source>
      <translation>{layer} no tiene puntos, ni columnas x e y, o longitud y latitud, entre {fields}. {remedy}</translation>
    </message>
    <message>
      <source>{layer} is in longitude and latitude, and the network has no CRS. Give it its CRS.</source>
      <translation>{layer} está en longitud y latitud, y la red no tiene SRC. Asígnele su SRC.</translation>
    </message>
    <message>
      <source>{layer} lists no hydrant test. Add a row for each, or remove its filter.</source>
      <translation>{layer} no contiene ninguna prueba de hidrante. Añada una fila por cada una, o quite su filtro.</translation>
    </message>
    <message>
      <source>{layer} lists no node. Select some, or leave the parameter empty to allow any junction.</source>
      <translation>{layer} no contiene ningún nudo. Seleccione alguno, o deje vacío el parámetro para permitir cualquiera.</translation>
    </message>
    <message>
      <source>{layer} names no kind of sensor in '{field}', so all read pressure.</source>
      <translation>{layer} no indica ningún tipo de sensor en «{field}», y todos se toman como de presión.</translation>
    </message>
    <message>
      <source>{layer}, sensor {tag}</source>
      <translation>{layer}, sensor {tag}</translation>
    </message>
    <message>
      <source>{layer}, test {name}</source>
      <translation>{layer}, prueba {name}</translation>
    </message>
    <message>
      <source>{length:.0f} m of pipe around {pipe} are joined to no source.</source>
      <translation>{length:.0f} m de tubería en torno a {pipe} no están unidos a ninguna fuente.</translation>
    </message>
    <message>
      <source>{link} at node {end}</source>
      <translation>{link} en el nudo {end}</translation>
    </message>
    <message>
      <source>{link}, flipped</source>
      <translation>{link}, invertido</translation>
    </message>
    <message>
      <source>{low} or more</source>
      <translation>{low} o más</translation>
    </message>
    <message>
      <source>{low} to {high} {unit}</source>
      <translation>{low} a {high} {unit}</translation>
    </message>
    <message>
      <source>{low} {unit} or more</source>
      <translation>{low} {unit} o más</translation>
    </message>
    <message>
      <source>{names} and {count} more</source>
      <translation>{names} y {count} más</translation>
    </message>
    <message>
      <source>{names} names both a district of several meters and a column of flows. {remedy}</source>
      <translation>{names} nombra a la vez un sector con varios caudalímetros y una columna de caudales. {remedy}</translation>
    </message>
    <message>
      <source>{names} reads over 20 m from its reservoir's head. {remedy}</source>
      <translation>{names} difiere más de 20 m de la altura de su embalse. {remedy}</translation>
    </message>
    <message>
      <source>{names}: flows with no unit were taken as L/s. Give any other as in 'North [m3/h]'.</source>
      <translation>{names}: los caudales sin unidad se han tomado como L/s. Indique cualquier otra como en «Norte [m3/h]».</translation>
    </message>
    <message>
      <source>{names}: one gauge cannot tell a leak from the work of a tank or pump.</source>
      <translation>{names}: un solo manómetro no distingue una fuga del funcionamiento de un depósito o una bomba.</translation>
    </message>
    <message>
      <source>{name} (line {line})</source>
      <translation>{name} (línea {line})</translation>
    </message>
    <message>
      <source>{name} (rows {names})</source>
      <translation>{name} (filas {names})</translation>
    </message>
    <message>
      <source>{name} from {old} to {new}</source>
      <translation>{name} de {old} a {new}</translation>
    </message>
    <message>
      <source>{name} gives no coordinates for the nodes {names}: they are not on the map.</source>
      <translation>{name} no da coordenadas para los nudos {names}: no están en el mapa.</translation>
    </message>
    <message>
      <source>{name} has both '{one}' and '{other}'. Write all its dates in one order.</source>
      <translation>{name} tiene tanto «{one}» como «{other}». Escriba todas sus fechas en un mismo orden.</translation>
    </message>
    <message>
      <source>{name} has no features with geometry. Choose a layer of points or lines.</source>
      <translation>{name} no tiene objetos con geometría. Elija una capa de puntos o de líneas.</translation>
    </message>
    <message>
      <source>{name} has no header above row {row}. Add a row that names each column's sensor.</source>
      <translation>{name} no tiene encabezado encima de la fila {row}. Añada una fila que nombre el sensor de cada columna.</translation>
    </message>
    <message>
      <source>{name} has no header with readings under it in row {row}. Correct the header row.</source>
      <translation>{name} no tiene en la fila {row} un encabezado con lecturas debajo. Corrija la fila de encabezado.</translation>
    </message>
    <message>
      <source>{name} has no rows with a date (row {row} has '{cell}'). {remedy}</source>
      <translation>{name} no tiene filas con fecha (la fila {row} tiene «{cell}»). {remedy}</translation>
    </message>
    <message>
      <source>{name} has no sheet with a header and a column of times such as 2024-03-04 13:05.</source>
      <translation>{name} no tiene ninguna hoja con encabezado y una columna de horas como 2024-03-04 13:05.</translation>
    </message>
    <message>
      <source>{name} has no water balance: add the flow from {sources}.</source>
      <translation>{name} no tiene balance hídrico: añada el caudal que llega de {sources}.</translation>
    </message>
    <message>
      <source>{name} has no water balance: add the level of tank {names}.</source>
      <translation>{name} no tiene balance hídrico: añada el nivel del depósito {names}.</translation>
    </message>
    <message>
      <source>{name} has no water balance: there are no readings of {names}.</source>
      <translation>{name} no tiene balance hídrico: no hay lecturas de {names}.</translation>
    </message>
    <message>
      <source>{name} has over {most:,} features, the limit. Use one district of the network.</source>
      <translation>{name} supera el límite de {most} objetos. Use un solo sector de la red.</translation>
    </message>
    <message>
      <source>{name} has readings on the sheets {names}, and none called {wanted}. Set the sheet to read.</source>
      <translation>{name} tiene lecturas en las hojas {names}, y ninguna llamada {wanted}. Indique qué hoja leer.</translation>
    </message>
    <message>
      <source>{name} has readings on the sheets {names}. Set the sheet to read.</source>
      <translation>{name} tiene lecturas en las hojas {names}. Indique qué hoja leer.</translation>
    </message>
    <message>
      <source>{name} has times but no numbers. {remedy}</source>
      <translation>{name} tiene horas, pero no números. {remedy}</translation>
    </message>
    <message>
      <source>{name} has times but no sensors. Add a column for each sensor, headed by its ID or tag.</source>
      <translation>{name} tiene horas, pero no sensores. Añada una columna por sensor, encabezada por su ID o su etiqueta.</translation>
    </message>
    <message>
      <source>{name} has {node_count:,} nodes and {link_count:,} links; the limits are {most_nodes:,} and {most_links:,}. Use one district of the network.</source>
      <translation>{name} tiene {node_count} nudos y {link_count} líneas; los límites son {most_nodes} y {most_links}. Use un solo sector de la red.</translation>
    </message>
    <message>
      <source>{name} is empty. It needs a header, and a row for each time.</source>
      <translation>{name} está vacío. Necesita un encabezado, y una fila por cada hora.</translation>
    </message>
    <message>
      <source>{name} is larger than {most} MB, the limit. Export one district of the model.</source>
      <translation>{name} supera el límite de {most} MB. Exporte un solo sector del modelo.</translation>
    </message>
    <message>
      <source>{name} is not an EPANET input file: it lists no [JUNCTIONS]. {remedy}</source>
      <translation>{name} no es un archivo de entrada de EPANET: no tiene [JUNCTIONS]. {remedy}</translation>
    </message>
    <message>
      <source>{name} is not in UTF-8, so it was read as Windows-1252. If the IDs {names} look wrong, set the encoding.</source>
      <translation>{name} no está en UTF-8, y se ha leído como Windows-1252. Si los ID {names} se ven mal, indique la codificación.</translation>
    </message>
    <message>
      <source>{name} is too large: the limit is {limit:,} {what}. Export a shorter time or fewer sensors.</source>
      <translation>{name} es demasiado grande: el límite es de {limit} {what}. Exporte un periodo más corto o menos sensores.</translation>
    </message>
    <message>
      <source>{name} is {version}, and {needed} or later is needed.</source>
      <translation>{name} tiene la versión {version}, y se necesita la {needed} o posterior.</translation>
    </message>
    <message>
      <source>{name} stands where {other} does, and is taken to be it.</source>
      <translation>{name} está en el mismo sitio que {other}, y se toman como una sola.</translation>
    </message>
    <message>
      <source>{name} was saved by a newer Leak Locator. Update the plugin to work with it.</source>
      <translation>{name} se guardó con un Leak Locator más reciente. Actualice el complemento para usarlo.</translation>
    </message>
    <message>
      <source>{name}, column {column}: '{cell}' is neither AM nor PM. {remedy}</source>
      <translation>{name}, columna {column}: «{cell}» no es AM ni PM. {remedy}</translation>
    </message>
    <message>
      <source>{name}, row {row}</source>
      <translation>{name}, fila {row}</translation>
    </message>
    <message>
      <source>{name}, row {row}: a unit or a clock is stated among the readings. {remedy}</source>
      <translation>{name}, fila {row}: entre las lecturas se indica una unidad o un reloj. {remedy}</translation>
    </message>
    <message>
      <source>{name}: dates such as {example} were read {order}, because only then do the days follow one another. If that is wrong, set the date order.</source>
      <translation>{name}: las fechas como {example} se han leído con {order}, porque solo así los días son consecutivos. Si no es correcto, indique el orden de la fecha.</translation>
    </message>
    <message>
      <source>{name}: no column is left for the times. Mark one as the time.</source>
      <translation>{name}: no queda ninguna columna para las horas. Marque una como hora.</translation>
    </message>
    <message>
      <source>{name}: skipped what EPANET does not know: {names}.</source>
      <translation>{name}: se ha omitido lo que EPANET no conoce: {names}.</translation>
    </message>
    <message>
      <source>{name}: the column {header} may scale the readings. {remedy}</source>
      <translation>{name}: la columna {header} puede ser un factor de escala de las lecturas. {remedy}</translation>
    </message>
    <message>
      <source>{name}: the date {example} may be {ways}. {remedy}</source>
      <translation>{name}: la fecha {example} puede ser {ways}. {remedy}</translation>
    </message>
    <message>
      <source>{name}: the flow from {sources} is not metered, so sizes are too small.</source>
      <translation>{name}: el caudal que llega de {sources} no se mide, y las magnitudes salen demasiado pequeñas.</translation>
    </message>
    <message>
      <source>{name}: the readings of each {header} may be in the columns {names}. Mark one of them as the value.</source>
      <translation>{name}: las lecturas de cada {header} pueden estar en las columnas {names}. Marque una de ellas como valor.</translation>
    </message>
    <message>
      <source>{name}: the times run from 1 to 12 o'clock and start again. {remedy}</source>
      <translation>{name}: las horas van de la 1 a las 12 y vuelven a empezar. {remedy}</translation>
    </message>
    <message>
      <source>{network} and these sensors have no place left for the cause '{kind}'.</source>
      <translation>En {network}, con estos sensores, no queda sitio para la causa «{kind}».</translation>
    </message>
    <message>
      <source>{network} has nan or inf in place of a number, at {names}. Fill in the values.</source>
      <translation>{network} tiene nan o inf en lugar de un número, en {names}. Complete los valores.</translation>
    </message>
    <message>
      <source>{network} has no coordinates to place points by. Give it a pipe layer.</source>
      <translation>{network} no tiene coordenadas con que situar puntos. Aporte una capa de tuberías.</translation>
    </message>
    <message>
      <source>{network} has no node {node} to move a gauge to. Check the ID.</source>
      <translation>{network} no tiene el nudo {node} al que mover un manómetro. Revise el ID.</translation>
    </message>
    <message>
      <source>{network} has no pipe that can be shut without cutting customers off.</source>
      <translation>{network} no tiene ninguna tubería que se pueda cerrar sin dejar abonados sin suministro.</translation>
    </message>
    <message>
      <source>{network} has no pipe {pipe_id}. Check its ID.</source>
      <translation>{network} no tiene la tubería {pipe_id}. Revise su ID.</translation>
    </message>
    <message>
      <source>{network} has no {what} {element} for sensor {tag}. Check the ID.</source>
      <translation>En {network} no existe {what} {element} para el sensor {tag}. Revise el ID.</translation>
    </message>
    <message>
      <source>{network} has no {what} {name} to put a leak at. Check the ID.</source>
      <translation>En {network} no existe {what} {name} para poner una fuga. Revise el ID.</translation>
    </message>
    <message>
      <source>{network} has room for 0 to {room} leaks, not {count}.</source>
      <translation>En {network} caben de 0 a {room} fugas, no {count}.</translation>
    </message>
    <message>
      <source>{network} has room for 0 to {room} such sensors, not {count}.</source>
      <translation>En {network} caben de 0 a {room} sensores de ese tipo, no {count}.</translation>
    </message>
    <message>
      <source>{network} needs pipes and a reservoir or tank. Mark its sources.</source>
      <translation>{network} necesita tuberías y un embalse o un depósito. Marque sus fuentes.</translation>
    </message>
    <message>
      <source>{node} is a tank or reservoir, which has no AMR. Put a flow meter on its outlet.</source>
      <translation>{node} es un depósito o un embalse, y no tiene contador de abonado. Ponga un caudalímetro en su salida.</translation>
    </message>
    <message>
      <source>{number:,.0f}</source>
      <translation>{number:.0f}</translation>
    </message>
    <message>
      <source>{one} and {other} cross with no joint.</source>
      <translation>{one} y {other} se cruzan sin unión.</translation>
    </message>
    <message>
      <source>{one} as {other}</source>
      <translation>{one} como {other}</translation>
    </message>
    <message>
      <source>{one} ends {gap:.1f} m from {other}, which cuts off {length:.0f} m of pipe.</source>
      <translation>{one} termina a {gap:.1f} m de {other}, lo que deja sin agua {length:.0f} m de tubería.</translation>
    </message>
    <message>
      <source>{one} ends {gap:.1f} m from {other}.</source>
      <translation>{one} termina a {gap:.1f} m de {other}.</translation>
    </message>
    <message>
      <source>{one} or {other}</source>
      <translation>{one} o {other}</translation>
    </message>
    <message>
      <source>{other} is drawn over {one}.</source>
      <translation>{other} está dibujada encima de {one}.</translation>
    </message>
    <message>
      <source>{output} is not from an earlier run, and would be lost. Choose another folder.</source>
      <translation>{output} no es de un cálculo anterior, y se perdería. Elija otra carpeta.</translation>
    </message>
    <message>
      <source>{path} (sheet {title})</source>
      <translation>{path} (hoja {title})</translation>
    </message>
    <message>
      <source>{path} does not end in .inp. Name the model so.</source>
      <translation>{path} no termina en .inp. Dé al modelo un nombre así.</translation>
    </message>
    <message>
      <source>{path} has an unknown section [{section}]. Choose among {known}.</source>
      <translation>{path} tiene una sección desconocida, [{section}]. Elija entre {known}.</translation>
    </message>
    <message>
      <source>{path} has changed since it was read. Calibrate it again.</source>
      <translation>{path} ha cambiado desde que se leyó. Vuelva a calibrarlo.</translation>
    </message>
    <message>
      <source>{path} has format_version = {version}, from a newer Leak Locator. Update Leak Locator to read it.</source>
      <translation>{path} tiene format_version = {version}, de un Leak Locator más reciente. Actualice Leak Locator para leerlo.</translation>
    </message>
    <message>
      <source>{path} has no rows with coordinates. It needs the columns x and y, or longitude and latitude.</source>
      <translation>{path} no tiene filas con coordenadas. Necesita las columnas x e y, o longitud y latitud.</translation>
    </message>
    <message>
      <source>{path} is a folder. Choose a CSV or XLSX file.</source>
      <translation>{path} es una carpeta. Elija un archivo CSV o XLSX.</translation>
    </message>
    <message>
      <source>{path} is a leak record of a newer Leak Locator. Update Leak Locator to use it.</source>
      <translation>{path} es un registro de fugas de un Leak Locator más reciente. Actualice Leak Locator para usarlo.</translation>
    </message>
    <message>
      <source>{path} is a picture, and not a raster of heights. Choose a terrain model.</source>
      <translation>{path} es una imagen, y no un ráster de cotas. Elija un modelo del terreno.</translation>
    </message>
    <message>
      <source>{path} is an old or password-protected Excel file. Save it as plain XLSX or CSV.</source>
      <translation>{path} es un archivo de Excel antiguo o con contraseña. Guárdelo como XLSX normal o CSV.</translation>
    </message>
    <message>
      <source>{path} is not a leak record, or has lost columns. Choose another, or start a new one.</source>
      <translation>{path} no es un registro de fugas, o ha perdido columnas. Elija otro, o empiece uno nuevo.</translation>
    </message>
    <message>
      <source>{path} is not a model that was saved from layers. Choose another name.</source>
      <translation>{path} no es un modelo guardado a partir de capas. Elija otro nombre.</translation>
    </message>
    <message>
      <source>{path} is not a readable XLSX workbook. Save it again as XLSX or CSV.</source>
      <translation>{path} no es un libro XLSX legible. Vuelva a guardarlo como XLSX o CSV.</translation>
    </message>
    <message>
      <source>{path} is not a readable table ({error}). Export it again as CSV in UTF-8.</source>
      <translation>{path} no es una tabla legible ({error}). Vuelva a exportarla como CSV en UTF-8.</translation>
    </message>
    <message>
      <source>{path} is not a sensors table. It needs a header with the columns {choices}.</source>
      <translation>{path} no es una tabla de sensores. Necesita un encabezado con las columnas {choices}.</translation>
    </message>
    <message>
      <source>{path} is not a setup. Start it with [setup] and format_version = 1 alone on their lines, and repeat no section.</source>
      <translation>{path} no es una configuración. Empiécelo con [setup] y format_version = 1, solos en sus líneas, y no repita ninguna sección.</translation>
    </message>
    <message>
      <source>{path} is not a table of districts' meters. {remedy}</source>
      <translation>{path} no es una tabla de caudalímetros de sectores. {remedy}</translation>
    </message>
    <message>
      <source>{path} is not a table of hydrant tests. It needs the columns start, end and flow.</source>
      <translation>{path} no es una tabla de pruebas de hidrante. Necesita las columnas inicio, fin y caudal.</translation>
    </message>
    <message>
      <source>{path} is not a text file or a workbook. Export the table as CSV or XLSX.</source>
      <translation>{path} no es un archivo de texto ni un libro. Exporte la tabla como CSV o XLSX.</translation>
    </message>
    <message>
      <source>{path} is there already, and a leak record is never replaced. Open it, or choose another name.</source>
      <translation>{path} ya existe, y un registro de fugas nunca se sustituye. Ábralo, o elija otro nombre.</translation>
    </message>
    <message>
      <source>{path} lists no node. Put one node ID in each row's first column.</source>
      <translation>{path} no contiene ningún nudo. Ponga un ID de nudo en la primera columna de cada fila.</translation>
    </message>
    <message>
      <source>{path} was read as {encoding}. If letters look wrong, set the encoding.</source>
      <translation>{path} se ha leído como {encoding}. Si las letras se ven mal, indique la codificación.</translation>
    </message>
    <message>
      <source>{path} was saved by a newer Leak Locator. Update the plugin to open it.</source>
      <translation>{path} se guardó con un Leak Locator más reciente. Actualice el complemento para abrirlo.</translation>
    </message>
    <message>
      <source>{path}, entry {entry}: cannot read '{cell}' as {name}. Correct or empty it.</source>
      <translation>{path}, entrada {entry}: no se puede leer «{cell}» como {name}. Corríjalo o vacíelo.</translation>
    </message>
    <message>
      <source>{path}, entry {entry}: the status is '{status}'. Use one of {choices}.</source>
      <translation>{path}, entrada {entry}: el estado es «{status}». Use uno de estos valores: {choices}.</translation>
    </message>
    <message>
      <source>{path}, line {line} is not part of a setup, or repeats an earlier one. Write [section] or key = value, each once, and indent the items of a list.</source>
      <translation>{path}: la línea {line} no es parte de una configuración, o repite una anterior. Escriba [sección] o clave = valor, cada una una sola vez, y sangre los elementos de una lista.</translation>
    </message>
    <message>
      <source>{path}, row {row} has more cells than the header. Put quotes round any comma.</source>
      <translation>{path}, fila {row} tiene más celdas que el encabezado. Ponga entre comillas lo que lleve comas.</translation>
    </message>
    <message>
      <source>{path}, {key}: there is no file {name}. Put it there, or correct its name in the setup.</source>
      <translation>{path}, {key}: no existe el archivo {name}. Póngalo ahí, o corrija su nombre en la configuración.</translation>
    </message>
    <message>
      <source>{path}: cannot read row {row} of the table leaks_history. Delete that row.</source>
      <translation>{path}: no se puede leer la fila {row} de la tabla leaks_history. Elimine esa fila.</translation>
    </message>
    <message>
      <source>{pipes} gives no roughness or material, so every pipe got a middling one, as a guess.</source>
      <translation>{pipes} no da rugosidad ni material, así que todas las tuberías han tomado un valor intermedio, como estimación.</translation>
    </message>
    <message>
      <source>{pipe} at {node}</source>
      <translation>{pipe} en {node}</translation>
    </message>
    <message>
      <source>{pipe} is in the search area.</source>
      <translation>{pipe} está en el área de búsqueda.</translation>
    </message>
    <message>
      <source>{pipe} was checked and is dry.</source>
      <translation>{pipe} se revisó y no tiene fuga.</translation>
    </message>
    <message>
      <source>{place} is {size:shift} in the event: check its setting.</source>
      <translation>{place} está {size:shift} en el evento: revise su consigna.</translation>
    </message>
    <message>
      <source>{problem} Set the file's clock: a zone, an offset, or local.</source>
      <translation>{problem} Indique el reloj del archivo: una zona, un desfase o local.</translation>
    </message>
    <message>
      <source>{problem} The times were taken as local. If they are not, set the file's clock.</source>
      <translation>{problem} Las horas se han tomado como locales. Si no es así, indique el reloj del archivo.</translation>
    </message>
    <message>
      <source>{problem} To mend: {remedy}.</source>
      <translation>{problem} Para corregirlo: {remedy}.</translation>
    </message>
    <message>
      <source>{rank}: pipe {pipe_id}</source>
      <translation>{rank}: tubería {pipe_id}</translation>
    </message>
    <message>
      <source>{share:.0%} of the demand is at junctions with no customer in {layer}, and stays as the model has it.</source>
      <translation>El {share:.0%} de la demanda está en nudos sin abonados en {layer}, y queda como en el modelo.</translation>
    </message>
    <message>
      <source>{size} L/s, pipe {pipe}</source>
      <translation>{size} L/s, tubería {pipe}</translation>
    </message>
    <message>
      <source>{stage}: error (m)</source>
      <translation>{stage}: error (m)</translation>
    </message>
    <message>
      <source>{start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M}</source>
      <translation>{start:%Y-%m-%d %H:%M} a {end:%Y-%m-%d %H:%M}</translation>
    </message>
    <message>
      <source>{start} to {end}</source>
      <translation>{start} a {end}</translation>
    </message>
    <message>
      <source>{tag} (last on {date:%Y-%m-%d})</source>
      <translation>{tag} (la última, el {date:%Y-%m-%d})</translation>
    </message>
    <message>
      <source>{tag} ({m:.0f} m from {place})</source>
      <translation>{tag} (a {m:.0f} m de {place})</translation>
    </message>
    <message>
      <source>{tag} ({place} or {rival})</source>
      <translation>{tag} ({place} o {rival})</translation>
    </message>
    <message>
      <source>{tag} cannot go to {node}: a level is read at a tank, and an AMR at a junction.</source>
      <translation>{tag} no puede ir a {node}: un nivel se mide en un depósito, y un contador en un nudo de caudal.</translation>
    </message>
    <message>
      <source>{tag}: baseline {baseline}, event {event}; change {change}, predicted {predicted} {unit}</source>
      <translation>{tag}: referencia {baseline}, evento {event}; cambio {change}, previsto {predicted} {unit}</translation>
    </message>
    <message>
      <source>{text} is too small. Give a number above 0.</source>
      <translation>{text} es demasiado pequeño. Indique un número mayor que 0.</translation>
    </message>
    <message>
      <source>{text} is too small. Give {least:g} or more.</source>
      <translation>{text} es demasiado pequeño. Indique {least:g} o más.</translation>
    </message>
    <message>
      <source>{unit}, running total</source>
      <translation>{unit}, acumulado</translation>
    </message>
    <message>
      <source>{valves} or the {count} links marked</source>
      <translation>{valves} o las {count} líneas marcadas</translation>
    </message>
    <message>
      <source>{what} is not on the Earth in this coordinate system. Check the network's CRS.</source>
      <translation>{what} no cae en la Tierra con este sistema de coordenadas. Revise el SRC de la red.</translation>
    </message>
    <message>
      <source>{what} were left out: {count}.</source>
      <translation>{what}, que se han excluido: {count}.</translation>
    </message>
    <message>
      <source>{what} {name} (sensor {tag})</source>
      <translation>{what} {name} (sensor {tag})</translation>
    </message>
    <message>
      <source>{what} {name}: flow from the {flow}</source>
      <translation>{what} {name}: caudal según {flow}</translation>
    </message>
    <message>
      <source>{what} {name}: flow from the {flow}, head from the {head}</source>
      <translation>{what} {name}: caudal según {flow}, altura según {head}</translation>
    </message>
    <message>
      <source>{what} {name}: head from the {head}</source>
      <translation>{what} {name}: altura según {head}</translation>
    </message>
    <message>
      <source>{what} {ratio:.2g} times the model's demand. Check the unit. {remedy}</source>
      <translation>{what} {ratio:.2g} veces la demanda del modelo. Revise la unidad. {remedy}</translation>
    </message>
    <message>
      <source>{when:%Y-%m-%d %H:%M} is before the leak began, on {began:%Y-%m-%d %H:%M}. Check the date.</source>
      <translation>{when:%Y-%m-%d %H:%M} es anterior al inicio de la fuga, el {began:%Y-%m-%d %H:%M}. Revise la fecha.</translation>
    </message>
    <message>
      <source>{where} has more cells than the header. Give each meter a row of its own.</source>
      <translation>{where} tiene más celdas que el encabezado. Dé a cada caudalímetro su propia fila.</translation>
    </message>
    <message>
      <source>{where} has more cells than the header. Put quotes round a number with a decimal comma.</source>
      <translation>{where} tiene más celdas que el encabezado. Ponga entre comillas los números con coma decimal.</translation>
    </message>
    <message>
      <source>{where} has no flow. Give one above 0, or remove the row.</source>
      <translation>{where} no tiene caudal. Indique uno mayor que 0, o quite la fila.</translation>
    </message>
    <message>
      <source>{where} has no place. Give it a node, a pipe, or x and y.</source>
      <translation>{where} no tiene lugar. Indique un nudo, una tubería, o x e y.</translation>
    </message>
    <message>
      <source>{where} has no tag. Give the name of the sensor's column in the readings.</source>
      <translation>{where} no tiene etiqueta. Indique el nombre de la columna del sensor en las lecturas.</translation>
    </message>
    <message>
      <source>{where} has no {what}. Give both on every row.</source>
      <translation>{where} no tiene {what}. Indique ambos en cada fila.</translation>
    </message>
    <message>
      <source>{where} holds none of the IDs in {source} ({names}). Choose another field or layer.</source>
      <translation>{where} no contiene ninguno de los ID de {source} ({names}). Elija otro campo u otra capa.</translation>
    </message>
    <message>
      <source>{where} is of version {version}. Update Leak Locator to read it.</source>
      <translation>{where} es de la versión {version}. Actualice Leak Locator para leerlo.</translation>
    </message>
    <message>
      <source>{where} is {metres:.0f} m from the nearest pipe. Move it to its main, and check its CRS.</source>
      <translation>{where} está a {metres:.0f} m de la tubería más cercana. Muévala a su tubería y revise su SRC.</translation>
    </message>
    <message>
      <source>{where} repeats the place and times of an earlier test. Keep one row.</source>
      <translation>{where} repite el lugar y las horas de una prueba anterior. Deje una sola fila.</translation>
    </message>
    <message>
      <source>{where} runs from {start} to {end}. Give an end that follows the start, within {most} hours.</source>
      <translation>{where} va de {start} a {end}. Indique un fin posterior al inicio, a menos de {most} horas.</translation>
    </message>
    <message>
      <source>{where}: 'reversed' is '{word}'. Write 1 for a reversed flow meter, or leave it empty.</source>
      <translation>{where}: «reversed» vale «{word}». Escriba 1 para un caudalímetro invertido, o déjelo vacío.</translation>
    </message>
    <message>
      <source>{where}: '{cell}' can be read in two ways. Set the decimal mark.</source>
      <translation>{where}: «{cell}» se puede leer de dos formas. Indique el signo decimal.</translation>
    </message>
    <message>
      <source>{where}: '{text}' is not a unit of {kind}. Use one of {units}.</source>
      <translation>{where}: «{text}» no es una unidad de {kind}. Use uno de estos valores: {units}.</translation>
    </message>
    <message>
      <source>{where}: '{unit}' is no unit of flow. Use one such as L/s or m3/h.</source>
      <translation>{where}: '{unit}' no es una unidad de caudal. Use una como L/s o m3/h.</translation>
    </message>
    <message>
      <source>{where}: [LEAKAGE] names an undefined pipe, {pipe}. Correct the ID or remove the line.</source>
      <translation>{where}: [LEAKAGE] nombra una tubería no definida, {pipe}. Corrija el ID o quite la línea.</translation>
    </message>
    <message>
      <source>{where}: [LEAKAGE] needs a leak area and an expansion rate for {pipe}, each 0 or more.</source>
      <translation>{where}: [LEAKAGE] necesita un área de fuga y una tasa de expansión para {pipe}, ambas de 0 o más.</translation>
    </message>
    <message>
      <source>{where}: a quotation mark is never closed. Remove it or close it.</source>
      <translation>{where}: hay unas comillas sin cerrar. Quítelas o ciérrelas.</translation>
    </message>
    <message>
      <source>{where}: cannot read the elevation '{cell}'. Give metres, or leave it empty.</source>
      <translation>{where}: no se puede leer la cota «{cell}». Indique metros, o déjela vacía.</translation>
    </message>
    <message>
      <source>{where}: cannot read the time '{text}'. Write a date and a time, such as 2024-03-15 02:30.</source>
      <translation>{where}: no se puede leer la hora '{text}'. Escriba una fecha y una hora, como 2024-03-15 02:30.</translation>
    </message>
    <message>
      <source>{where}: codes that are not known were taken by how common they are: {names}. {remedy}</source>
      <translation>{where}: los códigos desconocidos se han interpretado según su frecuencia: {names}. {remedy}</translation>
    </message>
    <message>
      <source>{where}: the codes {names} are not known. {remedy}</source>
      <translation>{where}: no se conocen los códigos {names}. {remedy}</translation>
    </message>
    <message>
      <source>{where}: the network has no junction or pipe {name}. Check the ID, or give x and y.</source>
      <translation>{where}: la red no tiene el nudo ni la tubería {name}. Revise el ID, o indique x e y.</translation>
    </message>
    <message>
      <source>{where}: the words {names} may tell the half of the day, and are not known. {remedy}</source>
      <translation>{where}: las palabras {names} pueden indicar mañana o tarde, y no se conocen. {remedy}</translation>
    </message>
    <message>
      <source>{where}: the {kind} sensor {tag} is listed twice, in two ways. Keep one row.</source>
      <translation>{where}: el sensor de {kind} {tag} figura dos veces, de dos formas. Deje una sola fila.</translation>
    </message>
    <message>
      <source>{where}: unknown direction '{word}'. Write in or out.</source>
      <translation>{where}: sentido desconocido «{word}». Escriba in u out.</translation>
    </message>
    <message>
      <source>{where}: unknown kind '{kind}'. Use one of {choices}.</source>
      <translation>{where}: tipo desconocido «{kind}». Use uno de estos valores: {choices}.</translation>
    </message>
    <message>
      <source>{where}: {meter} reads both into and out of {district}. Keep one row.</source>
      <translation>{where}: {meter} figura como entrada y como salida de {district}. Deje una sola fila.</translation>
    </message>
    <message>
      <source>{x} and {y} in {layer} are not degrees. Name them x and y.</source>
      <translation>{x} y {y} de {layer} no son grados. Llámelos x e y.</translation>
    </message>
    <message>
      <source>{zones}: onsets come from pressures alone, so they have no size in L/s.</source>
      <translation>{zones}: los inicios salen solo de las presiones, y por eso no tienen caudal en L/s.</translation>
    </message>
    <message>
      <source>↑ N</source>
      <translation>↑ N</translation>
    </message>
  </context>
</TS>
