# Writes one invented data set as R and its package haven save it. Run it in this folder.
set.seed(7)
n <- 40
d <- data.frame(
  USUBJID = sprintf("INV-%03d", 1:n), ARM = rep(c("Usual care", "Drug"), n / 2), SEX = sample(c("F", "M"), n, TRUE),
  AVAL = ceiling(rexp(n, 1 / 300)), AVALU = "DAYS", CNSR = rbinom(n, 1, 0.3), SCORE = round(rnorm(n, 50, 10), 2),
  STARTDT = as.Date("2027-03-01") + 3 * (1:n)
)
d$ADT <- d$STARTDT + d$AVAL - 1
d$SCORE[5] <- NA
write.csv(d, "plain.csv", row.names = FALSE)
write.csv2(d, "semicolons.csv")
write.table(d, "spaces.txt")
write.table(d, "tabs.tsv", sep = "\t")
write.table(d, "commas.txt", sep = ",")
write.table(d[c(2, 1, 3:9)], "unquoted.tsv", sep = "\t", quote = FALSE)
write.csv(d, gzfile("packed.csv.gz"), row.names = FALSE)
haven::write_xpt(d, "version5.xpt", version = 5, name = "ADTTE")
haven::write_xpt(d, "version8.xpt", version = 8, name = "ADTTE")
haven::write_sas(d, "adtte.sas7bdat")
system("gzip -n adtte.sas7bdat")
d$ARM <- haven::labelled(ifelse(d$ARM == "Drug", 2, 1), c("Usual care" = 1, Drug = 2))
haven::write_dta(d, "labelled.dta")
haven::write_sav(d, "labelled.sav")
haven::write_sav(d, "labelled.zsav", compress = "zsav")
