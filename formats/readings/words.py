"""The words that headers and preambles use, in the languages that exports come in. The lists are model-written."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache


def _folded(text: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).casefold()


@lru_cache(maxsize=65536)
def words_of(text: str) -> tuple[str, ...]:
    """Without case, accents or punctuation: "logger" and "id" for LoggerID."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text)
    return tuple(re.findall(r"[^\W_]+", _folded(spaced)))


@lru_cache(maxsize=65536)
def header_word(header: str) -> str:
    """A header without its unit, case, accents or punctuation."""
    return "".join(words_of(re.sub(r"[\[(].*", "", header)))


class Words:
    """Words of one meaning, the most telling first.

    One that is marked with *, or is in a script without spaces, counts inside a longer word too.
    """

    def __init__(self, text: str) -> None:
        listed = _folded(text).split()
        self._rank = {word.strip("*"): rank for rank, word in reversed(list(enumerate(listed)))}
        self._parts = [word.strip("*") for word in listed if "*" in word or word[0] >= "\u1100"]
        self._part = re.compile("|".join(self._parts) or "(?!)")

    def __contains__(self, word: str) -> bool:
        return word in self._rank or bool(self._part.search(word))

    def is_all_of(self, header: str) -> bool:
        return header_word(header) in self._rank

    def rank(self, header: str) -> int | None:
        """That of the most telling word in the header; None if it has none."""
        words = {*words_of(header), header_word(header)}
        found = [self._rank[word] for word in (*words, *self._part.findall(" ".join(words))) if word in self._rank]
        return min(found, default=None)

    def in_(self, header: str) -> bool:
        return self.rank(header) is not None


TIME = Words(
    "time* date* datum* zeit* fecha* heure* tijd* stamp* horodat* data dataora datahora hora ora ore orario hour day "
    "t ts dt utc epoch instante czas godzina čas tid tidspunkt dato aika pvm idő időpont tarih saat zaman время* "
    "дата* ώρα ημερομηνία waktu tanggal 时间 時間 日期 日時 時刻 日付 시간 일시 날짜 시각 الوقت التاريخ"
)
TIME_OF_DAY = Words(
    "time hour zeit uhrzeit stunde heure hora ora orario tijd godzina čas tid saat время 时间 時刻 시간"
)
# Times that are not the reading's: when it reached the server, or the range that was asked for.
OTHER_TIME = Words(
    "receiv* insert* upload* creat* modif* updat* import* export* server install* previous stop end ende fin"
)
ZONE = Words(
    "timezone* tz zeitzone* fuseau fuso huso zonahoraria tijdzone strefaczasowa пояс utcoffset* gmtoffset* 时区 時區 "
    "タイムゾーン 시간대"
)
TAG = Words(
    "tag tagname tagid tagpath varname sensor* capteur czujnik датчик* 传感器 センサ 센서 point pointid pointname "
    "datapoint messstelle* messpunkt* meetpunt 测点 点位 位号 タグ 태그 тег signal señal segnale sinal logger* "
    "datalogger registrador enregistreur meter meterid zähler* zaehler* compteur contador contatore medidor "
    "hidrômetro licznik wodomierz счетчик* sayaç 水表 表号 メータ node nodeid link linkid pipe junction element nodo "
    "nudo noeud knoten punto ponto punkt device deviceid gerät* dispositivo appareil 设备 serial* seriennummer "
    "matricola sn endpoint miu entity item station* estación stazione estação site location standort ort 站点 id name "
    "nombre nom nome naam nazwa bezeichnung имя 名称 名前 channel variable series account customer dma district "
    "distrito distretto sector secteur"
)
ELEMENT = Words("node nodeid link linkid pipe junction element nodo nudo noeud knoten")
# Words that go with those of a tag, and say nothing alone.
ID_FILLER = Words("id no nr num number nummer numero n name code codigo codice ref key de del do du di of serie")
# What tells apart the series of one logger.
CHANNEL = Words(
    "channel kanal canal canale voie канал field parameter parametro parametre параметр variable variabile metric "
    "quantity measurand messgröße grandeur grandezza magnitud statistic aggregate 通道 参数"
)
MEAN = Words("mean avg average ave mittel* mw moyenne moy media medio promedio gemiddeld* średni* средн* 平均 평균")
EXTREME = Words(
    "min max minimum maximum minimo maximo massimo minima maxima massima mini maxi std stdev stddev sd count мин макс "
    "最小 最大 최소 최대"
)
VALUE = Words(
    "value val varvalue valuey floatvalue pv reading read measurement result wert messwert* istwert valeur mesure "
    "valor valore valoare medida misura waarde meetwaarde wartość odczyt hodnota érték värde verdi værdi arvo değer "
    "значение τιμή nilai 值 値 값"
)
TOTAL = Words(
    "register index total totalizer totaliser totalizador totalizzatore cumul* zählerstand zaehlerstand stand "
    "meterstand lectura lettura leitura relevé показани* 累计 累積 積算 读数 指針"
)
USE = Words(
    "consumption usage use interval delta verbrauch* consumo consommation verbruik zużycie forbrug 用水量 用量 使用量"
)
_FLOW = (
    "flow flowrate rate inflow discharge durchfluss* débit caudal portata vazão debiet przepływ průtok debi расход* "
    "流量 유량"
)
QUANTITIES = {
    "pressure": Words(
        "pressure* pres press head druck* pression presión pressione pressão druk ciśnienie tlak nyomás tryck tryk "
        "trykk paine basınç presiune давление* напор πίεση tekanan 压力 壓力 圧力 水圧 水压 압력 수압"
    ),
    "level": Words(
        "level* pegel* füllstand* wasserstand niveau nivel livello nível peil poziom hladina уровень 水位 液位 수위"
    ),
    "flow": Words(f"{_FLOW} volume volumen"),
    "demand": Words(f"demand demanda {_FLOW} volume volumen"),
}
UNIT = Words(
    "unit units unitsymbol unitname unitofmeasure uom engunits engunit eu einheit* unité unités unidad unidades unità "
    "unidade eenheid jednostka jednotka enhet enhed yksikkö birim единиц* ед μονάδα satuan 单位 單位 単位 단위"
)
QUALITY = Words(
    "quality* qual qc qa qf dq q qualität* güte qualité calidad qualità qualidade kwaliteit jakość kvalita kvalitet "
    "laatu kalite minőség качество 质量 品質 품질 qualifier* integrity* grade"
)
STATUS = Words(
    "status* stat sts state flag flags flg cd zustand état statut estado stato stan stav durum статус состояние 状态 "
    "狀態 状態 상태"
)
# Columns of yes and no, by what a yes means.
IS_GOOD = Words(
    "good ok valid validity gültig gültigkeit valide validité válido validez validità validade geldig достоверность "
    "有效 有効"
)
IS_BAD = Words(
    "bad invalid error err errors fault failed failure questionable suspect uncertain substituted estimated estimate "
    "missing stale fehler* störung* gestört ungültig ersatzwert erreur défaut invalide estimé fallo inválido estimado "
    "errore guasto stimato erro falha fout błąd ошибка 故障 异常 異常"
)
QUALITY_FILLER = Words(
    "data daten dato datos dados dati donnée données code codigo codice detail opc is has de del do di of la"
)
# What loggers record beside the readings.
ASIDE = Words(
    "temp* teplota температур* 温度 溫度 온도 batt* bater* akku* volt* spannung tension tensione напряжение 电池 电压 "
    "電池 電圧 rssi snr rsrp csq strength humid* conductiv* leitfähig* turbid* chlor* cloro baro* luftdruck latitude "
    "longitude lat lon lng millitm msec millisecond* elapsed firmware alarm* leak tamper backflow reverse annotated "
    "marker centroid* easting northing coord* objectid"
)
REMARK = Words(
    "remark* comment* coment* note notes bemerkung* kommentar* remarque* observa* osserva* descri* beschreibung 备注 "
    "備考"
)
FACTOR = Words(
    "multiplier multiplikator multiplicador moltiplicatore multiplicateur factor faktor facteur fattore scale scaler"
)
COUNTER = Words("fid ogcfid objectid id index record recno row no nr n num unnamed0 scan sample 序号 番号")
