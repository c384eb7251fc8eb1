/** What a column's name suggests. Each pattern is matched against the name's words in lower case. */
const HINTS = {
  price:
    /^(?:(?:unit|offer|offered|quoted|sale|sales|selling|net) )?(?:price|preis|prix|precio|prezzo|prijs)(?: \w{3})?$/,
  mentionsPrice: /\b(?:price|preis|prix|precio|premium|rate|fee|fare|quote|bid|tariff)\b/,
  demand:
    /^(?:is |has |was )?(?:bought|buy|purchased?|sold|sale|demand|won|win|converted|conversion|accepted|renewed|outcome)\b/,
  noSale:
    /^(?:is |has |was |did )?(?:churn(?:ed)?|exit(?:ed)?|left|attrit(?:ed|ion)|lapsed?|cancell?ed|lost|declined|rejected|refused|no sale|not (?:bought|sold|renewed))(?: flag)?$/,
  /** A demand column with several values, or one that counts. */
  stage:
    /^(?:(?:deal|quote|offer|opportunity|order) )?(?:stage(?: name)?|status|result|outcome|decision)$|^(?:choice|chosen)\b/,
  quantity:
    /^(?:(?:total|unit|n|num|number of) )?(?:quantity|qty|units|volume|sales|orders|wins|conversions|purchases|bookings)(?: sold)?$/,
  count:
    /^(?:n|cnt|freq|counts?|count of .+|(?:row|record|offer|quote) count|(?:(?:n|no|num|number|total|sum)(?: of)? )?(?:offers|quotes|rows|records|cases|trials))$/,
  wins: /^(?:(?:n|no|num|number|total|count|sum)(?: of)? )?(?:(?:closed|deals|quotes|offers|bids) )?(?:won|wins?|accept(?:ed|s|ances)|sold|sales|bought|buyers|purchase[ds]|convert(?:ed|ers)|conversions|success(?:es)?|renewed|renewals|yes|gewonnen|gagnés?|ganad[oa]s)(?: (?:count|deals|quotes|offers|bids))?$/,
  losses:
    /^(?:(?:n|no|num|number|total|count|sum)(?: of)? )?(?:(?:closed|deals|quotes|offers|bids) )?(?:lost|loss(?:es)?|decline[ds]|reject(?:ed|s|ions)|refused|refusals|fail(?:ed|s|ures)|lapse[ds]|churned|unsold|no sales?|not? (?:bought|sold|converted|renewed)|non (?:buyers|converters|conversions)|verloren|perdus?|perdid[oa]s)(?: (?:count|deals|quotes|offers|bids))?$/,
  audience:
    /^(?:(?:n|no|num|number|total)(?: of)? )?(?:offered|quoted|customers|visitors|visits|sessions|views|impressions|leads|total)$/,
  earlier:
    /\b(?:last|prev|previous|prior|past|lag\d*|lagged|ly|forecast|baseline|base|plan|planned|budget|expected|avg|average)\b/,
  customer:
    /^(?:customer|cust|client|user|person|household|hh|account|member|shopper|buyer|respondent|panelist)(?: ?(?:id|no|nr|num|number|key|code|ref|name))?$/,
  /** The first few are ids by themselves. A bare "market" or "dealer" could as well be a price. */
  productOrStore:
    /^(?:product|item|article|artikel|sku|upc|ean|gtin|asin|brand|store|shop|outlet|branch|filiale)(?: ?(?:id|no|nr|num|number|key|code|ref|name))?$|^(?:prod|part|model|variant|listing|hotel|property|route|site|location|market|region|dealer|seller|vendor) ?(?:id|no|nr|num|number|key|code)$/,
  /** The roles of a series. These count only where the rows are laid out as series too. */
  product:
    /^(?:prod(?:uct|ukt|uit|ucto|otto|uto)?|item|arti(?:cle|kel|colo|culo)|artículo|sku|upc|ean|gtin|asin|plu|stock ?code|material|part|model|brand|marke|marque|marca|alt|alternative|plan|tier|room type)(?: ?(?:id|no|nr|num|number|key|code|ref|name|desc|description))?$/,
  market:
    /^(?:sales )?(?:store|shop|outlet|branch|filiale|magasin|tienda|negozio|loja|winkel|market|markt|marketplace|region|state|province|county|country|land|city|town|territory|district|area|zone|geo|geography|dma|channel|site|location|station|restaurant|hotel|property|route|dealer|retailer|warehouse)(?: ?(?:id|no|nr|num|number|key|code|ref|name))?$/,
  periodToo:
    /^(?:iso |fiscal |calendar |cal )?(?:wk|yr|fy|qtr|year ?(?:week|month|quarter)|yyyy ?(?:mm|ww)|(?:week|month|quarter) of year|(?:iso |fiscal )?(?:week|wk|month|year|period) ?(?:no|nr|num|id|key)?|kw|woche|monat|jahr|semaine|mois|année|semana|mes|año|settimana|mese|anno|periode|période|periodo)$/,
  task: /^(?:choice )?(?:task|set|question|scenario|occasion|situation|screen)(?: ?(?:id|no|nr|num|number))?$|^(?:chid|choice id)$/,
  /** Strangers share these. */
  partOfName: /^(?:first|last) name$/,
  cost: /^(?:(?:unit|variable|marginal) )?(?:costs?|cogs|kosten)(?: per unit| price| \w{3})?$/,
  newPrice:
    /^(?:(?:new|proposed|planned|candidate|scenario|unproven) ?prices?|prices? (?:new|proposed|planned|candidate|scenario))(?: ?\w{1,3}| \d+)?$/,
  pricePart: /\b(?:discount|rebate|margin|mark ?up|markdown|surcharge)\b/,
  discount:
    /^(?:(?:promo|offer|offered|price) )?(?:discount|rebate|markdown|rabatt|remise)(?: (?:pct|percent|percentage|rate|amount|offered|given|level))?$|^(?:pct|percent) off$/,
  fromPrice:
    /^(?!.*\b(?:last|prev|previous|prior|old|past)\b)(?:gap$|(?=.*\b(?:price|rivals?|competitors?|comp|market)\b).*\b(?:gap|diff|difference|vs|versus|ratio|relative)\b|(?:log|ln)(?: of)? ?price$|price (?:log|ln)$)/,
  mayBeFromPrice: /\b(?:total|amount|value|log|ln|gap|diff|ratio|discount|rebate|margin|mark ?up|surcharge)\b/,
  laterPrice:
    /^(?=.*\b(?:price|bid|offer|quote)\b).*\b(?:second|2nd|follow ?up|counter|next|revised|final|closing|winning|agreed)\b|^(?:bid ?2|counter ?offer)$/,
  testArm: /\b(?:variant|arm|treatment|bucket|cell|test|experiment|group)\b/,
  outcome:
    /\b(?:revenue|sales|turnover|quantity|qty|units|sold|paid|profit|margin|amount|total|spend|status|stage|result)\b/,
  id: /(?:^| )(?:id|uuid|guid)$|^(?:id|unnamed) |^(?:customer|client|order|offer|user|quote|row)id$/,
  personId: /^(?:(?:customer|client|user|person|household|account) ?)?id$/,
  serial: /(?:^| )(?:no|nr|num|number|ref|reference|key|code|#)$|^(?:index|row|customer|client|account|order|offer)$/,
  unnamed: /^column [a-z]{1,3}$/,
  code: /(?:^| )(?:code|zip|zipcode|postcode|sku)$/,
  contact: /^(?:(?:first|last|full|contact|customer|client) )?name$|(?:^| )(?:e ?mail|phone)(?: address)?$/,
  freeText: /\b(?:notes?|comments?|remarks?|description)$/,
  period:
    /^(?:(?:calendar|fiscal|sales?|order) )?(?:date|day|week|month|quarter|year|period|time|timestamp|t)(?: (?:no|number|index|start|ending|id))?$/,
  /** Only beside values of a date's size. "Income per month" is none, and "order month" may be. */
  date: /\bdates?\b|\b(?:datetime|timestamp|fecha|ts|dt)\b|datum\b|^data$|^(?!candi|man)\w+date$|\w (?:at|on)$|(?<!\b(?:per|a|last|this|next)) (?:day|time|week|month)$|^(?:week|month) (?:beginning|commencing|end|of)$|^(?:created|updated|quoted|ordered|when)$/,
  /** What a column is called that was given no name. */
  placeholder: /^(?:column [a-z]{1,3}|features?(?: \d+)?)$/,
  time: /\b(?:date|day|week|month|year|period|time|timestamp|age|at)\b/,
};

export type Hint = keyof typeof HINTS;

/** A name in lower case with one space between its words: `unitCost` and `UNIT_COST` both give "unit cost". */
export function nameWords(name: string): string {
  return name
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}#]+/gu, " ")
    .trim();
}

export function suggests(name: string, hint: Hint): boolean {
  return HINTS[hint].test(nameWords(name));
}
