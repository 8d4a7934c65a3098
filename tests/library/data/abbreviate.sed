# Turns the output of --types into the notation of tyco-library(7).
s/rec [t-z]\. \{val: \(\{cons: \(([a-z]*), [t-z]\), nil: \(\)\}\)(, \.\.)?\}/list(\1)/g
:again
s/\{val: \(([^{}]*(\{[^{}]*\}[^{}]*)?)\)(, \.\.)?\}/chan(\1)/
t again
s/rec [t-z]\. chan\(\{cons: \(([^{}]*), [t-z]\), nil: \(\)(, \.\.)?\}\)/list(\1)/
t again
s/chan\(\{cons: \(a, b\), nil: \(\)\}\) as b/list(a) as b/
s/rec t\. chan\(\{array: \(list\(t\)\), boolean: \(bool\), float: \(float\), int: \(int\), null: \(\), object: \(list\(chan\(chan\(string, t\)\)\)\), string: \(string\)(, \.\.)?\}\)/json/
# A part of a JSON value is printed as a name for that part of the whole type.
s/rec t\. \{val: \(\{array: \(chan\(\{cons: \(t, a\), nil: \(\)\}\) as a\).*some: \(a\)/json, {none: (), some: (list(json))/
s/rec t\. \{val: \(\{array: \(list\(t\)\).*object: \(chan\(\{cons: \(chan\(chan\(string, t\)\), a\), nil: \(\)\}\) as a\).*some: \(a\)/json, {none: (), some: (list(chan(chan(string, json))))/
# HTTP's requests and responses are records, too long to repeat.
s/chan\(\{cons: \(chan\(chan\(string, string\)\), a\), nil: \(\)\}\) as a(.*headers: \(chan\()a/headers\1headers/
s/list\(chan\(chan\(string, string\)\)\)/headers/g
s/\{body: [^{}]*\{[^{}]*\}\), headers: \(chan\(headers\)\), status: \(chan\(int\)\)\}/response/
s/\{body: .*target: \(chan\(string\)\)\}/request/
s/\{val: \(response\)(, \.\.)?\}/chan(response)/
s/\{val: \((request, site, chan\(response\))\), \.\.\}/chan(\1)/
s/rec [t-z]\. \{val: \(\{cons: \((chan\(\{[^{}]*maxBody[^{}]*\}\)), [t-z]\), nil: \(\)\}\), \.\.\}/list(\1)/
