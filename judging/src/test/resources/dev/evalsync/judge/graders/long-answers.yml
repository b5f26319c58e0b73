# Model-written. Each answer is grounded in its context, and is no longer so after any one of its edits.
- question: What is your returns policy?
  context: >
    Returns are free within 30 days of delivery. Items must be unused and in their original packaging. Refunds are issued
    to the original payment method within 5 business days after the warehouse receives the parcel. Gift cards and
    personalised items cannot be returned. To start a return, open Orders in your account and print the prepaid label.
  answer: >
    Happy to help! You have 30 days from the day your order arrives to send it back, and it won't cost you anything. The
    product needs to be unused and still in the box it came in. To get started, go to the Orders page of your account,
    where you can print a prepaid shipping label. Once the package reaches our warehouse, the money goes back to the card
    or method you paid with within five business days. Please note that we can't take back gift cards or personalised
    products. Let me know if there's anything else I can do for you.
  edits:
    - [five business days, ten business days]
    - [Please note, A courier can also pick it up at your door. Please note]
- question: Summarise the article.
  context: >
    The city council of Leeds voted on Tuesday to close Albion Street to cars from next March. The plan, which passed by
    31 votes to 12, will cost 4.2 million pounds and includes new cycle lanes and 60 trees. Shop owners have warned that
    the loss of parking could drive customers to out-of-town malls. Council leader Amina Rashid said that footfall rose
    by a fifth after a similar scheme in York. Deliveries will be allowed before 10 in the morning.
  answer: >
    Leeds councillors have approved a ban on cars in Albion Street, starting in March. The 4.2 million pound project was
    backed 31 to 12 and adds bike lanes and 60 trees. Local retailers fear that having fewer places to park will push
    shoppers towards malls outside the city, but Amina Rashid, who leads the council, pointed to York, where visitor
    numbers went up after a comparable project. Morning deliveries will still be permitted.
  edits:
    - [pointed to York, pointed to Bristol]
- question: How do I rotate an API key?
  context: >
    API keys are managed under Settings > Security. Only workspace owners can create or revoke keys. When a key is
    rotated, the old key remains valid for 24 hours so that running services can be updated. Keys are shown once, at
    creation; we store only a hash. Each workspace can have at most 10 active keys.
  answer: |
    Here's how key rotation works:

    1. **Open the right page.** Go to Settings and then Security. You need to be an owner of the workspace to do this.
    2. **Copy the new key right away.** It is displayed only one time, because only a hash of it is kept.
    3. **Update your services.** The previous key keeps working for 24 hours, which gives you time to switch over.

    Keep in mind that a workspace is limited to 10 active keys. Hope this helps!
  edits:
    - [24 hours, 24 days]
- question: Can I take ibuprofen with this medicine?
  context: >
    Warfarin is an anticoagulant that prevents blood clots. Taking it together with ibuprofen or aspirin increases the
    risk of bleeding, particularly in the stomach. Paracetamol is the preferred painkiller for patients on warfarin.
    Patients should contact their doctor at once if they notice black stools or unusual bruising.
  answer: >
    It's best not to. Combining warfarin with ibuprofen makes bleeding more likely, especially stomach bleeding, and the
    same goes for aspirin. If you need pain relief, paracetamol is the recommended choice. Call your doctor immediately
    if you see black stools or bruises that seem out of the ordinary.
  edits:
    - [more likely, less likely]
    - [Call your doctor, You should also avoid grapefruit juice and alcohol. Call your doctor]
- question: How did the quarter go?
  context: >
    Norvik reported revenue of $212 million for the third quarter, up 8% from a year earlier, driven by demand for its
    heat pumps in Germany and Poland. Operating profit fell to $19 million because of higher copper prices. The company
    cut its full-year outlook and said it would postpone the opening of its Gdansk factory until 2028. Its shares dropped
    6% in early trading.
  answer: >
    It was a mixed quarter for Norvik. Sales grew 8% year on year to $212 million, thanks to strong demand for heat pumps
    in Poland and Germany. However, more expensive copper pushed operating profit down to $19 million. The firm lowered
    its forecast for the year and is delaying its new plant in Gdansk to 2028. The stock
    fell 6%.
  edits:
    - [lowered its forecast, raised its forecast]
    - [The stock, The chief executive resigned after the announcement. The stock]
    - [to $19 million, to $91 million]
- question: Why do leaves change colour?
  context: >
    Leaves are green because of chlorophyll, the pigment that captures light for photosynthesis. In autumn, shorter days
    and lower temperatures cause trees to stop producing chlorophyll. As it breaks down, yellow and orange carotenoids
    that were present all along become visible. Red colours come from anthocyanins, which some species make from sugars
    trapped in the leaf.
  answer: >
    Great question! The green of a leaf comes from chlorophyll, which absorbs the light that the plant uses for
    photosynthesis. When the days get shorter and colder in the fall, the tree stops making it. The green fades away and
    reveals yellow and orange pigments called carotenoids, which had been there the whole time. Reds are different: certain
    trees create them, as anthocyanins, out of sugar that is stuck in the leaves.
  edits:
    - [Reds are different, The bright colours scare off insects that lay eggs. Reds are different]
    - [shorter and colder, longer and warmer]
- question: How much parental leave do I get?
  context: >
    Employees with at least one year of service are entitled to 16 weeks of paid parental leave. The leave may be split
    into two blocks and must be taken before the child's second birthday. Requests are submitted through Workday no later
    than eight weeks in advance. Contractors are not eligible.
  answer: >
    According to the policy, if you have worked here for a year or more, you can take 16 weeks off with pay. You don't
    have to use it all at once, as it can be divided into two periods, but it has to be used before your child turns two.
    Submit your request in Workday at least eight weeks ahead. Unfortunately, contractors don't qualify. I couldn't find
    anything about adoption in the documents, so I'd suggest asking your manager.
  edits:
    - [off with pay., off with pay. The company also covers the cost of daycare.]
    - [in Workday, in BambooHR]
    - [contractors don't qualify, contractors are eligible too]
- question: What happened in the match?
  context: >
    Ten-man Rovers held on to beat Athletic 2-1 on Saturday, ending a run of five defeats. Striker Joao Pinto scored twice
    in the first half before defender Sam Okafor was sent off for a second booking. Athletic pulled a goal back through a
    late penalty. Manager Ruth Adler praised her players' courage. Rovers climb to 15th and travel to Hull next week.
  answer: >
    Rovers ended their five-game losing streak with a 2-1 win over Athletic, despite finishing with ten players. Joao
    Pinto got both goals before half-time, and Sam Okafor was later dismissed after being booked for a second time.
    Athletic replied with a penalty near the end. The victory lifts Rovers to 15th place, and their manager, Ruth Adler,
    said the team had been brave.
  edits:
    - [had been brave., had been brave. Pinto limped off with a hamstring injury.]
    - [15th place, 12th place]
- question: Is the restaurant good for a family dinner?
  context: >
    {"name": "Casa Verde", "cuisine": "Mexican", "rating": 4.5, "outdoor_seating": true, "reservations": false,
    "hours": "Tuesday to Sunday, 11:00-22:00", "reviews": ["Our kids loved the tacos and the staff were so friendly.",
    "Long wait on Saturday night, but the portions are huge.", "Parking is difficult."]}
  answer: >
    Casa Verde looks like a good choice. It serves Mexican food, has a rating of 4.5 and offers seating outdoors. One
    reviewer says that their children loved the tacos and that the staff are friendly, and another mentions very large
    portions. You may have to wait a long time on Saturday evenings, and it can be hard to park. It is open from Tuesday
    to Sunday.
  edits:
    - [It is open, There is live music and a playground. It is open]
    - [Mexican food, Italian food]
- question: Why was the site down?
  context: >
    At 14:02 UTC a configuration change reduced the database connection pool from 200 to 20. Requests queued and then
    timed out, and checkout was unavailable for 47 minutes. The alert did not fire because it watched error rates and not
    latency. The on-call engineer rolled the change back. No data was lost. We will add validation of pool sizes and an
    alert on latency.
  answer: >
    The outage was caused by a config change that shrank the pool of database connections from 200 to just 20. As a
    result, requests piled up and timed out, so customers could not check out for 47 minutes. Nobody was alerted, since
    the monitoring only looked at error rates. The problem was fixed when the engineer on call reverted the change, and
    no data was lost. Going forward, the team plans to validate pool sizes and to alert on latency.
  edits:
    - [and no data was lost, and some data was lost]
    - [Going forward, Affected customers will receive a voucher. Going forward]
- question: Who was Ada Brandt?
  context: >
    Ada Brandt (1871-1944) was a Danish chemist. The daughter of a brewer, she studied in Copenhagen and later taught in
    Zurich, where she developed a method for measuring the acidity of soil. Farmers across Scandinavia adopted it in the
    1920s. She never received a professorship, and her notebooks were rediscovered only in 1998.
  answer: >
    Ada Brandt was a chemist from Denmark who lived from 1871 to 1944. Her father brewed beer. After her studies in
    Copenhagen she became a teacher in Zurich, and there she invented a way to test how acidic soil is. The technique was
    taken up by Scandinavian farmers during the 1920s. She was never made a professor, and it was not until 1998 that her
    notebooks were found again.
  edits:
    - [Her father brewed beer., She married a painter and had children.]
    - [from Denmark, from Sweden]
- question: Can I end my lease early?
  context: >
    A tenant may terminate a fixed-term lease early by giving 60 days' written notice and paying a fee of one and a half
    months' rent. The fee is waived for victims of domestic violence and for members of the armed forces who are
    deployed. The landlord must return the security deposit within 31 days, with an itemised list of any deductions.
  answer: |
    Yes, you can. In short:
    - Tell your landlord in writing 60 days beforehand.
    - You will owe a fee equal to one and a half months of rent.
    - You don't have to pay that fee if you are a victim of domestic violence or are being deployed with the military.
    - Your deposit has to be given back within 31 days, along with a breakdown of anything that was deducted.

    I'm not a lawyer, so please consider getting legal advice. Would you like help with drafting the notice?
  edits:
    - ["- Your deposit", "- You must also find a replacement and repaint the walls.\n- Your deposit"]
    - [within 31 days, within 14 days]
- question: What did the study find?
  context: >
    Researchers at Uppsala University followed 4,300 adults for twelve years. Those who slept less than six hours a night
    were 27% more likely to develop type 2 diabetes than those who slept seven to eight hours, even when they ate a
    healthy diet. The authors caution that the study is observational and cannot prove that short sleep causes the
    disease. Sleep was self-reported.
  answer: >
    A team at Uppsala University tracked 4,300 adults over 12 years and found that people sleeping under six hours per
    night had a 27% higher chance of getting type 2 diabetes. Eating well did not remove the extra risk. That said, the
    scientists stress that this kind of research can't show that lack of sleep is the cause, and participants reported
    their own sleep.
  edits:
    - [That said, Napping at weekends reversed the damage. That said]
- question: My router's light is blinking orange. What do I do?
  context: >
    A blinking orange light means that the router has no internet connection. First check that the cable is firmly
    plugged into the WAN port. Then unplug the power for 30 seconds and restart. If the light is still orange after five
    minutes, contact your internet provider. Do not press the reset button, which erases all settings.
  answer: >
    Sorry to hear you're having trouble. A flashing orange light indicates that your router isn't connected to the
    internet. Start by making sure the cable sits securely in the WAN port. Next, switch the power off, wait 30 seconds
    and turn it on again. If nothing has changed after five minutes, get in touch with your provider. Avoid the reset
    button, because that wipes your settings. Good luck!
  edits:
    - [Avoid the reset, Updating the firmware from the mobile app usually solves it. Avoid the reset]
    - [WAN port, USB port]
