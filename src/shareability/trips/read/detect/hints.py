"""Words in the name or the cells of an unused column that excuse it, or that make it suspect."""

import re

# Money, ratings, the weather and the like say nothing of whether, when or where a trip took place.
HARMLESS = re.compile(
    r"\b(?:fare|(?:tips?|tax|fees?|extras?|rate)\b|ratecode|toll|surcharge|amount|amt|price|cost|cents|pay|paid$|cash"
    "|card|surge|discount|promo|rating|vendor|company|store|wav|wheelchair|access|airport|shared request"
    "|authori[sz]ed|weekend|holiday|peak|rush|night|rain|snow|weather|gender|sex|member|subscri|electric"
    "|luggage|address|street|borough|(?:start|end) activity|distance|miles"
    "|gratuit|satisf|tarif|pag[oa]|paiement|propina|pourboire|trinkgeld)|zahlung|preis|bewertung"
)
# These describe the rider, the car, the app or the area. Only a telling word in their cells raises a doubt.
DESCRIPTIVE = re.compile(
    r"\b(?:(?:age|app|os|^car|^cab|day|dia|tag|jour|hour|minute|base|name|source|stops|points|stars?|score|lang|max)\b"
    "|make|model|brand|colou?r|fuel|engine|(?:vehicle|car) (?:type|class|cat|size)|product|tier|seat|capacity"
    "|platform|device|channel|version|language|currency|operator|provider|dispatch|agency|fleet|depot|shift"
    "|city|country|county|region|district|neighbo|area|zone|barrio|commune|zip|post|season|temp|wind|traffic"
    "|note|comment|remark|feedback|coupon|voucher|user|customer|rider (?:type|cat)|driver|account|income"
    "|person|people|passengers|adult|child|transfer|bag|booking method)"
)
# With such a word, the rest of a name excuses nothing.
STATE_OF_TRIP = re.compile(r"^(?!.*(?:pay|member|subscri|weather)).*\w (?:status|event|outcome)|driver state")
RIDER_ID = re.compile("(?:passenger|rider|pax)ids?")
HARMLESS_CELL = re.compile(
    "cash|card|visa|^(?:male|female|android|ios|sunny|morning|evening|weekday|monday|business|leisure|work)$"
)
CALENDAR = re.compile(
    r"date|^(?:\w*?(?:pickup|start|trip))?(?:day|weekday|dayof\w+|dow|week|month|year)(?:id|no|num|index)?$"
)
COUNT_WORDS = re.compile(
    r"\b(?:count|cnt|trips|rides|journeys|requests|orders|flow|volume|demand|freq|frequency|weight|wt|wgt"
    r"|factor|scale|multiplier|anzahl|fahrten|viajes|peso|poids)\b|^wt|wg?t$|^f?exp(?:fac|an|$)|gewicht|faktor"
)
OTHER_THINGS = re.compile(r"\b(?:passenger|pax|seat|point|stop|bag|transfer)")
TRIP_ID = re.compile(
    "(?:trip|ride|journey|job|booking|order|request)(?:id|uuid|ref|reference|key)|(?:booking|order)(?:no|number)"
    "|(?:tour|pool|sharedride)(?:id|no|nr)?"
)
CLASS = re.compile("type|class|kind|category|mode")
ZONE_ABBREVIATION = re.compile(r"[A-Z]{1,2}[SD]T|[CEW]ET|(?i:\W*(?:utc|gmt|zulu)\b.*|\w+ \w+ time)")
TIME_ZONE = re.compile("timezone|^tz|tz$|(?:utc|gmt)(?:offset|diff)|^offset|^(?:is|in)?utc$")
WAIT = re.compile("wait|approach|response|enroute|anfahrt|warte|attente|espera")
LENGTH_OF_TIME = re.compile(
    r"\b(?:mins?|minut\w+s|minuten|secs?|seconds|advance|lead|dur\w*)\b|(?:time|zeit|dauer|tiempo)\b"
)
POOLED = re.compile(r"(?<!non.)(?<!not.)(?<!un)(?<!non)(?:pool|shared?)\b")
ABOUT_OCCUPANCY = re.compile("occup|empty|vacant|hired|loaded|deadhead|onboard|persons|people|passengers")
# Times that are a limit, an estimate or the time of some bookkeeping.
NOT_AN_EVENT = re.compile(
    "latest|estimat|expect|eta$|updat|modif|load|export|ingest|shift|decision|direct|^max"
)
