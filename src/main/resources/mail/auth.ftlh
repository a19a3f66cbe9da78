<#import "words.ftl" as words>
<#list words.facts as fact>${fact[0]}: <b>${fact[1]}</b><#sep><br></#list>
